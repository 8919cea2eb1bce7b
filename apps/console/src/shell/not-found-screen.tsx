import { Link } from 'wouter';
import { Screen } from '../ui/screen';

export function NotFoundScreen() {
  return (
    <Screen title="There is no such page">
      <p>
        The link may have been cut short. <Link href="/">Go to the overview</Link>.
      </p>
    </Screen>
  );
}
