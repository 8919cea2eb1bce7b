export { looseName, placesOf } from './column-name';
export { type CsvTable, openCsv } from './csv/open-csv';
export type { CsvRow } from './csv/split-records';
export type { FileRecord } from './file-record';
export { type JsonRecords, openJson } from './json/open-json';
export { type DateFormat, parseDateFormat, readDate } from './spelling/read-date';
export {
  contradictsCurrency,
  currencyMarkOf,
  DECIMAL_MARKS,
  type DecimalMark,
  readNumber,
} from './spelling/read-number';
export { SpellingSurvey } from './spelling/spelling-survey';
export { decodeText, isEncoding } from './text/encoding';
export { type Line, readLines } from './text/read-lines';
export { BrokenFile, isUnicode, readText, type TextFile } from './text/read-text';
