import { isUtf8 } from 'node:buffer';
import { UserError } from '@trueup/errors';
import { isUnicode, openCsv, openJson, FormatSurvey, type TextFile } from '@trueup/file-formats';
import type { TableMapping } from '@trueup/mapping';
import { minorUnits, parseCurrency } from '@trueup/money';
import type { Notice } from '../notices';
import { type CellReader, cellReader, countsFrom1970, isVersionNumber } from './cell-readers';
import { csvTable } from './csv-table';
import { jsonTable } from './json-table';
import { MinorFractions } from './minor-fractions';
import type { Column } from './plan-columns';
import { type Cell, type RawRow, type RawTable, textOf } from './raw-row';

/** A file that has been read once, and can now be read without a guess. */
export interface SurveyedFile {
  table: RawTable;
  rowCount: number;
  /** One for each column. */
  readers: CellReader[];
  notices: Notice[];
}

/** The first pass. It throws for all that would spoil the file as a whole. Undefined if it is empty. */
export async function surveyFile(
  given: TextFile,
  mapping: TableMapping,
  columns: Column[],
  onRows: (count: number) => void,
): Promise<SurveyedFile | undefined> {
  const stated = mapping.files?.encoding;
  // A source's next file may be a corrected copy, which an editor has saved as UTF-8.
  const isResaved = stated !== undefined && !/^utf/i.test(stated) && (await isUnicode(given));
  const file = { ...given, encoding: isResaved ? undefined : stated };
  const table = await openTable(file, mapping, columns);
  if (!table) return undefined;
  const survey = new FileSurvey(file, mapping, columns, table);
  for await (const rows of table.rows()) {
    for (const row of rows) survey.see(row);
    onRows(rows.length);
  }
  const surveyed = survey.settle();
  if (isResaved)
    surveyed.notices.push({
      kind: 'file',
      text: `${file.name} is Unicode, and is not read as ${stated}`,
    });
  return surveyed;
}

async function openTable(file: TextFile, { files }: TableMapping, columns: Column[]) {
  const json = await openJson(file);
  if (json) return jsonTable(json, columns);
  const names = columns.map(({ name }) => name);
  const csv = await openCsv(file, names, files?.delimiter);
  return csv && csvTable(file.name, csv, columns);
}

interface ColumnFacts {
  column: Column;
  isPresent: boolean;
  /** Some id is a number that does not end in .0, so a .0 is no mere trace of a float. */
  hasOtherNumbers: boolean;
}

class FileSurvey {
  private rowCount = 0;
  private wellFormedRows = 0;
  private undecodedLine?: number;
  private hasForeignLetters = false;
  private readonly facts: ColumnFacts[];
  private readonly notations: FormatSurvey;
  private readonly fractions?: MinorFractions;

  constructor(
    private readonly file: TextFile,
    private readonly mapping: TableMapping,
    columns: Column[],
    private readonly table: RawTable,
  ) {
    this.facts = columns.map((column) => ({ column, isPresent: false, hasOtherNumbers: false }));
    const { amount } = mapping.meaning;
    if (amount?.unit === 'minor') this.fractions = new MinorFractions(amount.column);
    this.notations = new FormatSurvey({
      ...mapping.files,
      fileName: file.name,
      delimiter: table.delimiter,
      advice: (setting, values) => this.advice(values.map((value) => `${setting}: ${value}`)),
    });
  }

  see({ line, bytes, problem, cells }: RawRow): void {
    this.rowCount++;
    if (problem) return;
    this.wellFormedRows++;
    if (!isUtf8(bytes)) this.undecodedLine ??= line;
    this.facts.forEach((facts, place) => {
      const [{ column }, cell] = [facts, cells[place]];
      facts.isPresent ||= cell !== undefined;
      const text = textOf(cell);
      if (text === undefined) return;
      if (column.kind === 'amount') {
        const isJsonNumber = typeof cell !== 'string';
        if (column.name === this.fractions?.column) this.fractions.see(text, line, isJsonNumber);
        if (!isJsonNumber)
          this.notations.seeNumber(column.name, text, line, this.decimalsOf(column, cells));
      } else if (column.kind === 'time' || (column.kind === 'version' && !isVersionNumber(text))) {
        if (!countsFrom1970(column, text)) this.notations.seeDate(column.name, text, line);
      } else if (column.kind !== 'filter') {
        facts.hasOtherNumbers ||= /^\d+\.\d*[1-9]/.test(text);
        this.hasForeignLetters ||= /\P{ASCII}/u.test(text);
      }
    });
  }

  settle(): SurveyedFile {
    const { file, mapping, table, rowCount, notations, fractions } = this;
    // One line in an unknown code page casts doubt on those that passed for Windows-1252.
    if (this.undecodedLine !== undefined && this.hasForeignLetters && !file.encoding) {
      throw new UserError(
        `${file.name}:${this.undecodedLine}: this line is neither UTF-8 nor Windows-1252.`,
        `Save the file as UTF-8, or name its code page. ${this.advice(['encoding: windows-1251, say'])}`,
      );
    }
    const absent = this.facts.flatMap(({ column, isPresent }) =>
      isPresent || this.wellFormedRows === 0 ? [] : column,
    );
    const missing = absent.filter(({ isOptional }) => !isOptional).map(({ name }) => name);
    if (missing.length > 0) {
      throw new UserError(
        `No row of ${file.name} has ${missing.join(', ')}.`,
        "Map a nested field by its path, as in customer.id. If the rows are inside one object, take them out: jq -c '.data[]'",
      );
    }
    const notes = absent.map(({ name }) => `No row of ${file.name} has ${name}, so it is NULL`);
    const readers = this.facts.map(({ column, hasOtherNumbers }) =>
      cellReader(column, mapping, {
        decimal: notations.decimalOf(column.name),
        dateFormat: notations.dateFormatOf(column.name),
        hasFloatIds: !hasOtherNumbers,
      }),
    );
    const notices: Notice[] = [
      ...[...(table.notes ?? []), ...notes].map((text) => ({ kind: 'file' as const, text })),
      ...notations.choices().map((text) => ({ kind: 'notation' as const, text })),
      ...(fractions?.notices(file.name, notations.decimalOf(fractions.column)) ?? []),
    ];
    return { table, rowCount, readers, notices };
  }

  /** If it is the amount, those of its currency: 3 for the Kuwaiti dinar, 0 for the yen. */
  private decimalsOf({ name }: Column, cells: Cell[]): number | undefined {
    const { amount, currency } = this.mapping.meaning;
    if (!currency || name !== amount?.column || amount.unit === 'minor') return undefined;
    const stated =
      'value' in currency
        ? currency.value
        : textOf(cells[this.facts.findIndex(({ column }) => column.name === currency.column)]);
    return minorUnits().get(parseCurrency(stated ?? '') ?? '');
  }

  private advice(settings: string[]): string {
    return `Nothing was written. In trueup.yaml, under ${this.mapping.name}, set ${settings.join(' or ')}`;
  }
}
