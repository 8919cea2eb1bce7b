import type { Balance, BalancePage } from '@trueup/api';
import { useFilters } from '../address/use-address';
import { withQuery } from '../address/with-query';
import { useAnswer, usePages } from '../api/use-answer';
import { formatAmount } from '../format/figures';
import { formatDay } from '../format/times';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { Empty } from '../ui/empty';
import { CurrencyFilter, DayFilter, TextFilter } from '../ui/fields';
import { LoadMore } from '../ui/load-more';
import { Loaded } from '../ui/loaded';
import { Screen } from '../ui/screen';
import { type Column, Table } from '../ui/table';
import { Time } from '../ui/time';
import { CustomerLink } from './customer-link';

const columnsAt = (at?: string): Column<Balance>[] => [
  {
    title: 'Customer',
    cell: ({ customer_id, currency, is_incomplete }) => (
      <>
        <CustomerLink id={customer_id} filters={{ currency, at }} />{' '}
        {is_incomplete && <Badge tone="unsure">Incomplete</Badge>}
      </>
    ),
  },
  { title: 'Balance', figure: (row) => formatAmount(row.balance, row.currency), isStrong: true },
  { title: 'Currency', cell: (row) => row.currency },
  { title: 'Last updated', cell: (row) => <Time at={row.last_updated} /> },
];

export function CustomersScreen() {
  const [{ search, currency, at }, change] = useFilters();
  const pages = usePages<BalancePage>('/balances', { search, currency, at });
  // Among many ids that contain a 7, the one that is 7 could be pages away.
  const exact = useAnswer<BalancePage>(
    search ? withQuery('/balances', { customer: search, currency, at }) : null,
  ).data?.balances;
  return (
    <Screen
      title="Customers"
      lead="A balance is what the customer owes. Below zero, they are in credit."
    >
      <div className="filters" role="search">
        <TextFilter
          label="Customer"
          placeholder="Any part of the id"
          value={search}
          onChange={(search) => change({ search })}
        />
        <CurrencyFilter value={currency} onChange={(currency) => change({ currency })} />
        <DayFilter label="As of" value={at} onChange={(at) => change({ at })} />
      </div>
      <Card title={at ? `Balances at the end of ${formatDay(at)}` : 'Balances now'}>
        <Loaded answer={pages}>
          {(loaded) => {
            const found = loaded.flatMap(({ balances }) => balances);
            const rows = exact
              ? [...exact, ...found.filter((row) => row.customer_id !== search)]
              : found;
            if (rows.length > 0)
              return <Table label="Balances" columns={columnsAt(at)} rows={rows} />;
            return (search ?? currency) ? (
              <Empty title="No customer matches">
                Try a shorter part of the id, or all currencies.
              </Empty>
            ) : (
              <Empty title="No customers yet">Each appears with their first entry.</Empty>
            );
          }}
        </Loaded>
        <LoadMore pages={pages} />
      </Card>
    </Screen>
  );
}
