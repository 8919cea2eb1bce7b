import { type Document, toCsv, toHtml, toText } from '@trueup/documents';
import type { Report } from './report';

export const FORMATS = ['table', 'json', 'csv', 'html'] as const;

export type Format = (typeof FORMATS)[number];

/** `result` is what `runReport` gave for this report. `width` limits a table's lines. */
export function renderReport(
  report: Report,
  result: object,
  format: Format,
  width = Infinity,
): string {
  switch (format) {
    case 'table':
      return toText(toDocument(report, result), width);
    case 'json':
      return JSON.stringify(result, null, 2);
    case 'csv':
      return toCsv(
        report.csvColumns,
        report.parts.flatMap((part) => part.csvRows?.(result) ?? []),
      );
    case 'html':
      return toHtml(toDocument(report, result));
  }
}

const toDocument = (report: Report, result: object): Document => ({
  title: report.title,
  ...report.header(result),
  sections: report.parts
    .flatMap((part) => part.section?.(result) ?? [])
    .map((section) => ({
      ...section,
      tables: section.tables.filter(({ rows }) => rows.length > 0),
    })),
});
