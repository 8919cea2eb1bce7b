import { Route, Switch } from 'wouter';
import { CustomerPage } from '../customers/customer-page';
import { CustomersPage } from '../customers/customers-page';
import { DeadLettersPage } from '../dead-letters/dead-letters-page';
import { OverviewPage } from '../overview/overview-page';
import { DayPage } from '../reconciliation/day-page';
import { MonthPage } from '../reconciliation/month-page';
import { ReportsPage } from '../reports/reports-page';
import { RevenuePage } from '../revenue/revenue-page';
import { NotFoundPage } from './not-found-page';

export function Routes() {
  return (
    <Switch>
      <Route path="/" component={OverviewPage} />
      <Route path="/revenue" component={RevenuePage} />
      <Route path="/reports/:name?">{({ name }) => <ReportsPage name={name} />}</Route>
      <Route path="/customers" component={CustomersPage} />
      <Route path="/customers/statement" component={CustomerPage} />
      <Route path="/reconciliation" component={MonthPage} />
      <Route path="/reconciliation/:day">{({ day }) => <DayPage day={day} />}</Route>
      <Route path="/dead-letters" component={DeadLettersPage} />
      <Route component={NotFoundPage} />
    </Switch>
  );
}
