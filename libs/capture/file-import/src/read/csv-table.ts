import { UserError } from '@trueup/errors';
import { type CsvTable, looseName, placesOf } from '@trueup/file-formats';
import { quoted } from '@trueup/mapping';
import type { Column } from './plan-columns';
import type { RawTable } from './raw-row';

/** The file has none of the mapped columns. */
export class NotATable extends UserError {}

export function csvTable(fileName: string, csv: CsvTable, columns: Column[]): RawTable {
  const places = findColumns(fileName, csv, columns);
  return {
    delimiter: csv.delimiter,
    notes: lookalikes(fileName, csv, places),
    async *rows() {
      for await (const rows of csv.rows()) {
        yield rows.map(({ line, bytes, problem, cells }) => ({
          line,
          bytes,
          problem,
          cells: places.map((place) => (problem ? likelyId(cells, place) : valueOf(cells[place]))),
        }));
      }
    },
  };
}

/**
 * A cell too many or too few shifts the others, but never the first. A stray line may start with
 * anything, though, and a name or a card number must not be stored as a key.
 */
function likelyId([first = '']: string[], place: number): string | undefined {
  return place === 0 && /^(?=.*\d)(?![\d-]{13,}$)[\w-]{1,64}$/.test(first) ? first : undefined;
}

function valueOf(cell: string | undefined): string | null {
  if (!cell || cell === 'NULL' || cell === '\\N') return null;
  // How exports keep a spreadsheet from dropping an id's zeros.
  return cell.startsWith('="') && cell.endsWith('"') ? cell.slice(2, -1) || null : cell;
}

/** Of `amount` and `Amount`, the one that the mapping writes is read, but the other may be meant. */
function lookalikes(fileName: string, { header, headerLine }: CsvTable, places: number[]) {
  const names = header.map(looseName);
  return [...new Set(places)].flatMap((place) => {
    const other = names.findIndex((name, at) => name === names[place] && !places.includes(at));
    const column = (at: number) => `column ${at + 1}, ${quoted(header[at] ?? '')}`;
    return other < 0
      ? []
      : `${fileName}:${headerLine}: ${column(place)}, is read, and not ${column(other)}`;
  });
}

function findColumns(fileName: string, { header, headerLine }: CsvTable, columns: Column[]) {
  const found = columns.map(({ name }) => ({ name, places: placesOf(name, header) }));
  const missing = found.filter(({ places }) => places.length === 0).map(({ name }) => name);
  // With no name found, the row may be data, which no message should repeat.
  if (missing.length === found.length) {
    throw new NotATable(
      `${fileName} has no header with the mapped columns: ${missing.join(', ')}.`,
      'Add a header, check --as, or set "delimiter" on the source.',
    );
  }
  if (missing.length > 0) {
    throw new UserError(
      `${fileName}:${headerLine}: the header has no column ${missing.join(', ')}.`,
      `Correct the file, or map one of: ${header.filter(Boolean).slice(0, 50).map(quoted).join(', ')}.`,
    );
  }
  const doubled = found.find(({ places }) => places.length > 1);
  if (doubled) {
    throw new UserError(
      `${fileName}:${headerLine}: columns ${doubled.places.map((place) => place + 1).join(' and ')} are both named ${doubled.name}.`,
      'Rename one.',
    );
  }
  return found.flatMap(({ places }) => places);
}
