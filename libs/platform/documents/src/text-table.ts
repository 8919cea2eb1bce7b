import { escapeControls } from '@trueup/text';

const CELL_CHARS = 200;
const GAP = '  ';
const INDENT = '    ';

const fit = (cell: string | null) =>
  escapeControls(cell && cell.length > CELL_CHARS ? `${cell.slice(0, CELL_CHARS)}…` : (cell ?? ''));

/**
 * Aligned columns. A heading that ends in > is that of figures, which align right. Columns that
 * do not fit the width go on an indented line, so that no value is broken in two.
 */
export function textTable(headings: string[], rows: (string | null)[][], width: number): string {
  const lines = [
    headings.map((heading) => heading.replace(/>$/, '')),
    ...rows.map((row) => row.map(fit)),
  ];
  const widths = headings.map((_, column) =>
    lines.reduce((most, line) => Math.max(most, line[column]?.length ?? 0), 0),
  );

  let used = 0;
  const separators = widths.map((columnWidth, column) => {
    const isFolded = column > 0 && used + GAP.length + columnWidth >= width;
    const separator = isFolded ? `\n${INDENT}` : column > 0 ? GAP : '';
    used = (isFolded ? INDENT.length : used + separator.length) + columnWidth;
    return separator;
  });
  const pad = (cell: string, column: number) =>
    headings[column]?.endsWith('>')
      ? cell.padStart(widths[column] ?? 0)
      : cell.padEnd(widths[column] ?? 0);

  return lines
    .flatMap((line) =>
      line
        .map((cell, column) => (separators[column] ?? '') + pad(cell, column))
        .join('')
        .split('\n'),
    )
    .map((line) => line.trimEnd())
    .join('\n');
}
