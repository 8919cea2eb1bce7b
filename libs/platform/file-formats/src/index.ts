export { looseName, placesOf } from './column-name';
export { type CsvTable, openCsv } from './csv/open-csv';
export type { CsvRow } from './csv/split-records';
export type { FileRecord } from './file-record';
export { type JsonRecords, openJson } from './json/open-json';
export { decodeText, isEncoding } from './text/encoding';
export { readLines } from './text/read-lines';
export { BrokenFile, isUnicode, readText, type TextFile } from './text/read-text';
export { FormatSurvey } from './values/format-survey';
export { type DateFormat, parseDateFormat, readDate } from './values/read-date';
export {
  contradictsCurrency,
  currencyMarkOf,
  DECIMAL_MARKS,
  type DecimalMark,
  readNumber,
} from './values/read-number';
