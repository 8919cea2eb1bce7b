import { UserError } from '@trueup/errors';
import { counted } from '@trueup/text';
import { areSlips, type Cell, type Doubt, Poll, type Verdict } from './poll';
import { DATE_FORMATS, type DateFormat, isIsoTime, readDate } from './read-date';
import { DECIMAL_MARKS, type DecimalMark, readNumber } from './read-number';

export interface SurveyOptions {
  fileName: string;
  /** Absent for JSON. */
  delimiter?: string;
  /** What the user has stated. It is never second-guessed. */
  decimal?: DecimalMark;
  dateFormat?: DateFormat;
  /** How the user would state one of these values, as a sentence. */
  advice: (setting: 'decimal' | 'date_format', values: string[]) => string;
}

const DAY_PATTERNS = { DMY: 'DD/MM/YYYY', MDY: 'MM/DD/YYYY', YMD: 'YY/MM/DD', excel: 'excel' };
const COMPACT_PATTERNS = { DMY: 'DDMMYY', MDY: 'MMDDYY', YMD: 'YYMMDD', excel: 'excel' };

const patternOf = (format: DateFormat, sample = ''): string =>
  (/^\d{6}\b/.test(sample) ? COMPACT_PATTERNS : DAY_PATTERNS)[format];

/**
 * Settles how a file writes numbers and dates. Show it every such cell in a first pass, then ask
 * for each column's notation: that throws where the file as a whole leaves it open.
 */
export class FormatSurvey {
  private readonly numbers = new Map<string, Poll<DecimalMark>>();
  /** The columns with a comma, a currency sign, or a currency that has no fractions. */
  private readonly styled = new Set<string>();
  /** The columns with a number that a currency's three decimals do not explain. */
  private readonly unexplained = new Set<string>();
  private readonly dates = new Map<string, Poll<DateFormat>>();
  private readonly plainDates = new Map<string, number>();

  constructor(private readonly options: SurveyOptions) {}

  /** `decimals` are those of the number's currency, where that is known. */
  seeNumber(column: string, text: string, line: number, decimals?: number): void {
    if (text.includes('€')) this.styled.add(column);
    if (this.options.decimal || !/[.,．，]/.test(text)) return;
    if (decimals !== 3 || /[,，]/.test(text)) this.unexplained.add(column);
    if ((decimals === 0 || !/^-?\d+\.\d+$/.test(text)) && readNumber(text, ','))
      this.styled.add(column);
    pollOf(this.numbers, column, DECIMAL_MARKS).add({ text, line }, (mark) =>
      readNumber(text, mark),
    );
  }

  seeDate(column: string, text: string, line: number): void {
    if (this.options.dateFormat) return;
    if (isIsoTime(text) || readDate(text))
      this.plainDates.set(column, (this.plainDates.get(column) ?? 0) + 1);
    else pollOf(this.dates, column, DATE_FORMATS).add({ text, line }, (one) => readDate(text, one));
  }

  decimalOf(column: string): DecimalMark {
    const { decimal, delimiter = ',' } = this.options;
    const verdict = verdictOf(this.numbers, column);
    if (verdict.kind === 'moot') return decimal ?? '.';
    if (verdict.kind === 'settled') return verdict.notation;
    // Where commas part the cells, as in JSON, a bare 1.234 is how programs write a fraction.
    if (verdict.kind === 'open' && delimiter === ',' && !this.styled.has(column)) return '.';
    if (verdict.kind === 'open' && !this.unexplained.has(column)) return '.';
    throw this.refusal(column, verdict, readNumber, 'decimal', ['"."', '","']);
  }

  /** Undefined where only dates that need no format are to be read. */
  dateFormatOf(column: string): DateFormat | undefined {
    const verdict = verdictOf(this.dates, column);
    if (verdict.kind === 'moot') return this.options.dateFormat;
    if (verdict.kind === 'settled' && verdict.notation !== 'excel') return verdict.notation;
    if (areSlips(this.dates.get(column)?.size ?? 0, this.plainDates.get(column) ?? 0))
      return undefined;

    if (verdict.kind === 'settled') {
      // Days are counted from 1900, 1904 or 1970, and an id looks no different.
      throw new UserError(
        `${this.options.fileName}: ${column} holds numbers that may be a spreadsheet's dates.`,
        this.options.advice('date_format', ['excel']),
      );
    }
    const open = verdict.kind === 'open' ? verdict : undefined;
    // No country writes the month first with dots.
    if (open?.notations.includes('DMY') && /^\d+\. ?\d+\. ?\d{4}/.test(open.cell.text))
      return 'DMY';
    const values = (open?.notations ?? (['DMY', 'MDY'] as const)).map((one) =>
      patternOf(one, open?.cell.text),
    );
    throw this.refusal(column, verdict, readDate, 'date_format', values);
  }

  /** Says what was chosen and why, for each column where a cell could have been read otherwise. */
  choices(): string[] {
    const numbers = [...this.numbers].flatMap(([column, poll]) => {
      const mark = this.decimalOf(column);
      const doubt = poll.doubt(mark);
      const setting = (one: DecimalMark) => `decimal: "${one}"`;
      return doubt ? this.choice(column, mark, doubt, readNumber, setting) : [];
    });
    const dates = [...this.dates].flatMap(([column, poll]) => {
      const format = this.dateFormatOf(column);
      const doubt = format && poll.doubt(format);
      const setting = (one: DateFormat) => `date_format: ${patternOf(one, doubt?.cell.text)}`;
      return doubt ? this.choice(column, format, doubt, readDate, setting) : [];
    });
    return [...numbers, ...dates];
  }

  private choice<Notation>(
    column: string,
    chosen: Notation,
    { cell, rival, proofs, firstProof }: Doubt<Notation>,
    read: (text: string, notation: Notation) => string | undefined,
    setting: (notation: Notation) => string,
  ): string {
    const [taken, other] = [chosen, rival].map((one) => read(cell.text, one));
    const lines = counted(proofs, 'line proves', 'lines prove');
    const proof = firstProof
      ? `${lines} it (line ${firstProof.line} has ${JSON.stringify(firstProof.text)})`
      : 'No line of this column proves it';
    return `${this.options.fileName}:${cell.line}: ${column} ${JSON.stringify(cell.text)} is read as ${taken} (${setting(chosen)}). ${proof}. If it is ${other}, set ${setting(rival)}`;
  }

  private refusal<Notation>(
    column: string,
    verdict: Extract<Verdict<Notation>, { kind: 'open' | 'mixed' }>,
    read: (text: string, notation: Notation) => string | undefined,
    ...setting: Parameters<SurveyOptions['advice']>
  ): UserError {
    const { fileName, advice } = this.options;
    const about = ({ text, line }: Cell) =>
      `${fileName}:${line}: ${column} is ${JSON.stringify(text)}`;
    let cause: string;
    if (verdict.kind === 'open') {
      const readings = new Set(verdict.notations.map((one) => read(verdict.cell.text, one)));
      cause = `${about(verdict.cell)}, which may be ${[...readings].join(' or ')}, and nothing in the file says which.`;
    } else {
      const [one, other] = verdict.cells;
      cause = `${about(one)}, but on line ${other.line} it is ${JSON.stringify(other.text)}: the file mixes two formats.`;
    }
    return new UserError(cause, advice(...setting));
  }
}

function pollOf<Notation extends string>(
  polls: Map<string, Poll<Notation>>,
  column: string,
  notations: readonly Notation[],
): Poll<Notation> {
  const poll = polls.get(column) ?? new Poll(notations);
  polls.set(column, poll);
  return poll;
}

/** A column that cannot tell follows the file's other columns, if they agree. */
function verdictOf<Notation extends string>(
  polls: Map<string, Poll<Notation>>,
  column: string,
): Verdict<Notation> {
  const own = polls.get(column)?.verdict() ?? { kind: 'moot' };
  if (own.kind !== 'open') return own;
  const [notation, ...others] = new Set(
    [...polls.values()].flatMap((poll) => {
      const verdict = poll.verdict();
      return verdict.kind === 'settled' ? [verdict.notation] : [];
    }),
  );
  return notation && others.length === 0 && own.notations.includes(notation)
    ? { kind: 'settled', notation }
    : own;
}
