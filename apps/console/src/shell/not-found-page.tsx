import { Link } from 'wouter';
import { Page } from '../ui/page';

export function NotFoundPage() {
  return (
    <Page title="There is no such page">
      <p>
        The link may have been cut short. <Link href="/">Go to the overview</Link>.
      </p>
    </Page>
  );
}
