import type { Alert, Cause } from './alert';

const PAGES: Partial<Record<Cause, string>> = {
  books_differ: 'reconciliation',
  reconciliation_inconclusive: 'reconciliation',
  reconciliation_overdue: 'reconciliation',
  dead_letter_flood: 'dead-letters',
};

/** Where in the console to start on an alert. The overview shows the causes that have no page. */
export function consoleLink(consoleUrl: string, { cause, details: { day } }: Alert): string {
  const page = PAGES[cause] ?? '';
  return `${consoleUrl}/#/${page}${page === 'reconciliation' && typeof day === 'string' ? `/${day}` : ''}`;
}
