export type { Document, Section, Table } from './document';
export { type Line, tableAsCsv, toCsv } from './to-csv';
export { toHtml } from './to-html';
