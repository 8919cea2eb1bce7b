import type { Document, Section, Table } from './document';
import { PAGE_STYLE } from './page-style';

/** A month and its total. A table up to this long stays on one printed page. */
const SHORT_ROWS = 32;
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

const escape = (text: string) => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
const element = (name: string, text: string, kind?: string) =>
  `<${name}${kind ? ` class="${kind}"` : ''}>${escape(text)}</${name}>`;
const cssString = (text: string) =>
  `'${text.replace(/[^\w ]/gu, (char) => `\\${(char.codePointAt(0) ?? 0).toString(16)} `)}'`;

/** One printable page that needs no script and loads nothing. */
export function toHtml({ title, subtitle, verdict, warnings, facts, sections }: Document): string {
  const name = `${title}, ${subtitle}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
${element('title', name)}
<style>${PAGE_STYLE}
@page { @bottom-left { content: ${cssString(name)}; font: 7.5pt sans-serif; color: #5a6573; } }
</style>
</head>
<body>
<main>
<header>${element('h1', title)}${element('p', subtitle)}</header>
<section class="verdict ${verdict.tone}">
${element('h2', verdict.headline)}
${warnings.length > 0 ? `<ul>${warnings.map((warning) => element('li', warning)).join('')}</ul>` : ''}
${element('p', verdict.lines.join(' '))}
</section>
<dl>${facts.map(([label, value]) => element('dt', label) + element('dd', value)).join('\n')}</dl>
${sections.map(sectionHtml).join('\n')}
</main>
</body>
</html>`;
}

function sectionHtml({ title, lead, tables, isAppendix }: Section): string {
  const kind = isAppendix ? 'appendix' : tables.length === 0 ? 'empty' : 'part';
  return `<section class="${kind}">
${element('h2', title)}
${element('p', lead, 'lead')}
${tables.map(tableHtml).join('\n')}
</section>`;
}

function tableHtml({ caption, columns, rows }: Table): string {
  const body = rows.map(({ cells, mark }) => {
    const row = cells.map((cell, index) => element('td', cell, columns[index]?.[1]));
    return `<tr${mark ? ` class="${mark}"` : ''}>${row.join('')}</tr>`;
  });
  const isShort = rows.length <= SHORT_ROWS && columns.every(([, kind]) => kind !== 'text');
  return `<div class="table${isShort ? ' short' : ''}"><table>${caption ? element('caption', caption) : ''}
<thead><tr>${columns.map(([heading, kind]) => element('th', heading, kind)).join('')}</tr></thead>
<tbody>
${body.join('\n')}
</tbody>
</table></div>`;
}
