import { isTimeZone } from '@trueup/calendar';
import { parseCurrency } from '@trueup/money';
import type { Table } from '../catalog/catalog';
import { type Candidate, chooseSources, type LeftOut } from './choose-sources';
import type { DraftSource } from './draft-source';
import { currenciesIn } from './guess-currency';
import { type Answers, type Question, type Remark, Remarks } from './remarks';

export interface Draft {
  settings: { name: string; timezone: string; reporting_currency: string };
  remarks: Remarks;
  sources: DraftSource[];
  leftOut: LeftOut[];
}

export interface Survey {
  database: string;
  /** The tables with a column that looks like money. */
  candidates: Candidate[];
}

export const TIMEZONE_QUESTION: Question = {
  id: 'timezone',
  text: 'In which time zone do your business days begin?',
  suggested: 'UTC',
  expected: 'UTC, or an Area/City name such as Europe/London',
  read: (answer) => (isTimeZone(answer) ? answer : undefined),
};

export const CURRENCY_QUESTION: Question = {
  id: 'currency',
  text: 'Which currency is money in, where no column says?',
  suggested: 'USD',
  expected: 'an ISO 4217 code such as USD',
  read: parseCurrency,
};

/** A first mapping. It is a function of its arguments, so draft again after each answer. */
export function draftMapping({ database, candidates }: Survey, answers: Answers): Draft {
  const currency = soleCurrency(candidates.map(({ table }) => table)) ?? 'USD';
  const askCurrency = (remarks: Remarks) =>
    remarks.ask('currency', { ...CURRENCY_QUESTION, suggested: currency });
  const choose = (hasRefunds: boolean) => {
    const remarks = new Remarks(answers);
    return { remarks, ...chooseSources(candidates, { answers, hasRefunds, askCurrency }, remarks) };
  };
  const first = choose(true);
  const draft = first.sources.some(({ types }) => types.includes('REFUND')) ? first : choose(false);

  const zoneless = draft.sources.filter(({ isZoneless }) => isZoneless);
  if (zoneless.length > 0) {
    const text =
      'Some timestamps have no zone, and are read in this one. If your application stores UTC in them, as Rails and Prisma do, keep UTC.';
    draft.remarks.note('timezone', text);
  }
  const timezone = draft.remarks.ask('timezone', TIMEZONE_QUESTION);
  const reporting = answers.get(CURRENCY_QUESTION.id) ?? currency;
  return {
    ...draft,
    settings: { name: pipelineName(database), timezone, reporting_currency: reporting },
  };
}

/** What the user should look at. A question that several tables share is listed once. */
export function doubtsOf({ remarks, sources }: Draft): (Remark & { table?: string })[] {
  const doubts = [
    ...remarks.all,
    ...sources.flatMap((one) =>
      one.remarks.all.map((remark) => ({ ...remark, table: one.table.name })),
    ),
  ].filter(({ needsCheck }) => needsCheck);
  return doubts.filter(
    (doubt) =>
      !doubt.question || doubt === doubts.find((one) => one.question?.id === doubt.question?.id),
  );
}

function soleCurrency(tables: Table[]): string | undefined {
  const [first, another] = new Set(tables.flatMap(currenciesIn));
  return another ? undefined : first;
}

const pipelineName = (database: string): string =>
  database
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^[^a-z]+/, '')
    .slice(0, 48) || 'billing';
