export type { Document, Section, Table } from './document';
export { textTable } from './text-table';
export { type CsvColumn, type CsvRow, toCsv } from './to-csv';
export { toHtml } from './to-html';
export { toText } from './to-text';
