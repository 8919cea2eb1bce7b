import { FIRST_YEAR, isAcceptedDay, isMonth, LAST_YEAR } from '@trueup/calendar';
import { InvalidArgumentError, Option } from 'commander';

const MAX_NOTE_CHARS = 2_000;

export const wholeNumber = (least: number, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
};

export function day(text: string): string {
  if (isAcceptedDay(text)) return text;
  throw new InvalidArgumentError(
    `Give a date such as 2026-03-01, from ${FIRST_YEAR} to ${LAST_YEAR}.`,
  );
}

export function month(text: string): string {
  if (isMonth(text)) return text;
  throw new InvalidArgumentError('Give a month such as 2026-03.');
}

/** For `<id...>`, so it adds to the ids before it. */
export function ids(text: string, earlier: string[] = []): string[] {
  if (/^\d{1,18}$/.test(text)) return [...earlier, text];
  throw new InvalidArgumentError('Give an id from the list.');
}

function words(text: string): string {
  if (text.trim() !== '' && text.length <= MAX_NOTE_CHARS) return text;
  throw new InvalidArgumentError(`Give from 1 to ${MAX_NOTE_CHARS} characters.`);
}

export const noteOption = (): Option =>
  new Option('--note <text>', 'the reason, which is saved in the audit log').argParser(words);
export const byOption = (): Option =>
  new Option(
    '--by <name>',
    'the name to save in the audit log (default: your user name)',
  ).argParser(words);
export const jsonOption = (): Option => new Option('--json', 'print JSON');
