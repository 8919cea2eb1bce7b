import { Route, Switch } from 'wouter';
import { CustomerScreen } from '../customers/customer-screen';
import { CustomersScreen } from '../customers/customers-screen';
import { DeadLettersScreen } from '../dead-letters/dead-letters-screen';
import { OverviewScreen } from '../overview/overview-screen';
import { DayScreen } from '../reconciliation/day-screen';
import { MonthScreen } from '../reconciliation/month-screen';
import { ReportsScreen } from '../reports/reports-screen';
import { RevenueScreen } from '../revenue/revenue-screen';
import { NotFoundScreen } from './not-found-screen';

export function Routes() {
  return (
    <Switch>
      <Route path="/" component={OverviewScreen} />
      <Route path="/revenue" component={RevenueScreen} />
      <Route path="/reports/:name?">{({ name }) => <ReportsScreen name={name} />}</Route>
      <Route path="/customers" component={CustomersScreen} />
      <Route path="/customers/statement" component={CustomerScreen} />
      <Route path="/reconciliation" component={MonthScreen} />
      <Route path="/reconciliation/:day">{({ day }) => <DayScreen day={day} />}</Route>
      <Route path="/dead-letters" component={DeadLettersScreen} />
      <Route component={NotFoundScreen} />
    </Switch>
  );
}
