import type { Alert, Cause } from './alert';

const SCREENS: Partial<Record<Cause, string>> = {
  books_differ: 'reconciliation',
  reconciliation_inconclusive: 'reconciliation',
  reconciliation_overdue: 'reconciliation',
  dead_letter_flood: 'dead-letters',
};

/** Where in the console to start on an alert. The overview shows the causes that have no screen. */
export function consoleLink(consoleUrl: string, { cause, details: { day } }: Alert): string {
  const screen = SCREENS[cause] ?? '';
  return `${consoleUrl}/#/${screen}${screen === 'reconciliation' && typeof day === 'string' ? `/${day}` : ''}`;
}
