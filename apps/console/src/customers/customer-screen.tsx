import type { Balance, Customer } from '@trueup/api';
import { type Amount, isNegative, isZero } from '@trueup/money';
import { Link } from 'wouter';
import { useFilters } from '../address/use-address';
import { withQuery } from '../address/with-query';
import { useAnswer } from '../api/use-answer';
import { counted } from '../format/figures';
import { formatDay } from '../format/times';
import { ChoiceFilter, DayFilter } from '../ui/fields';
import { Loaded } from '../ui/loaded';
import { Money } from '../ui/money';
import { Notice } from '../ui/notice';
import { Screen } from '../ui/screen';
import { Tile } from '../ui/tile';
import { BalanceChart } from './balance-chart';
import { StatementCard } from './statement-card';

function standingOf({ balance }: Balance): string {
  if (isZero(balance as Amount)) return 'Settled';
  return isNegative(balance as Amount) ? 'In credit' : 'Owed by the customer';
}

export function CustomerScreen() {
  const [{ id = '', at, currency: chosen }, change] = useFilters();
  const answer = useAnswer<Customer>(withQuery('/customer', { id, at }));
  const currencies = answer.data?.balances.map((one) => one.currency) ?? [];
  const currency = chosen ?? currencies[0] ?? '';

  const filters = (
    <div className="filters">
      {currencies.length > 1 && (
        <ChoiceFilter
          label="Currency"
          value={currency}
          options={Object.fromEntries(currencies.map((code) => [code, code]))}
          onChange={(currency) => change({ currency })}
        />
      )}
      <DayFilter label="As of" value={at} onChange={(at) => change({ at })} />
    </div>
  );
  return (
    <Screen
      actions={filters}
      title={`Customer ${id}`}
      parent={{ href: '/customers', title: 'Customers' }}
    >
      <Loaded answer={answer} failure="Could not show this customer">
        {(customer) => <Account customer={customer} currency={currency} at={at} />}
      </Loaded>
    </Screen>
  );
}

function Account({
  customer,
  currency,
  at,
}: {
  customer: Customer;
  currency: string;
  at?: string;
}) {
  const { customer_id: id, balances, open_dead_letters: held } = customer;
  return (
    <>
      {held > 0 && (
        <Notice tone="unsure" title="These balances may be incomplete">
          They leave out{' '}
          <Link href={withQuery('/dead-letters', { customer: id })}>
            {counted(held, 'dead letter')}
          </Link>
          .
        </Notice>
      )}
      <div className="tiles">
        {balances.map((one) => (
          <Tile
            key={one.currency}
            label={at ? `Balance on ${formatDay(at)}` : 'Balance'}
            note={standingOf(one)}
          >
            <Money amount={one.balance} currency={one.currency} />
          </Tile>
        ))}
      </div>
      <BalanceChart id={id} currency={currency} at={at} />
      <StatementCard id={id} currency={currency} at={at} />
    </>
  );
}
