/** A report as people read it, ready to be rendered as HTML or as text. */
export interface Document {
  title: string;
  subtitle: string;
  verdict: { tone: 'good' | 'caution' | 'bad'; headline: string; lines: string[] };
  warnings: string[];
  facts: [label: string, value: string][];
  sections: Section[];
}

export interface Section {
  title: string;
  lead: string;
  tables: Table[];
  /** Long and regular, so it starts on a new page. */
  isAppendix?: boolean;
}

export interface Table {
  caption?: string;
  /** A figure aligns right. A code is never broken across lines. Text may be anything. */
  columns: [heading: string, kind: 'figure' | 'code' | 'text'][];
  rows: { cells: string[]; mark?: 'total' | 'differs' }[];
}
