import type { CalendarDay } from '@trueup/api';
import { Badge } from '../ui/badge';
import type { Tone } from '../ui/icon';

type DayStatus = CalendarDay['status'];

export const STATUSES: Record<DayStatus, { tone: Tone; title: string; verdict: string }> = {
  match: { tone: 'good', title: 'Match', verdict: 'The books match the source' },
  within_tolerance: {
    tone: 'near',
    title: 'Within tolerance',
    verdict: 'The books differ slightly, within the tolerance',
  },
  mismatch: { tone: 'bad', title: 'Mismatch', verdict: 'The books differ from the source' },
  inconclusive: {
    tone: 'unsure',
    title: 'Could not check',
    verdict: 'The books could not be checked',
  },
  not_checked: { tone: 'plain', title: 'Not checked', verdict: 'The books have not been checked' },
};

export function StatusBadge({ status }: { status: DayStatus }) {
  return <Badge tone={STATUSES[status].tone}>{STATUSES[status].title}</Badge>;
}
