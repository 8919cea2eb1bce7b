import { textTable } from '@trueup/documents';
import { terminalWidth } from './output';

/** A `textTable` that fits the terminal. */
export const table = (
  headings: string[],
  rows: (string | null)[][],
  width = terminalWidth(),
): string => textTable(headings, rows, width);
