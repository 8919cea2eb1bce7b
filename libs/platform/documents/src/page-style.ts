/** Fits A4 and Letter, and reads the same in black and white. */
export const PAGE_STYLE = `
:root { --ink: #1b2430; --soft: #5a6573; --rule: #dde1e6; color-scheme: light; }
* { box-sizing: border-box; }
html { font: 14px/1.45 system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif; }
body { margin: 0; background: #f1f2f4; color: var(--ink); font-variant-numeric: tabular-nums; }
main { max-width: 70rem; margin: 2rem auto; padding: 3.5rem 4rem; background: #fff; border: 1px solid var(--rule); }
header { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 0 2rem;
  padding-bottom: .6rem; border-bottom: 2px solid var(--ink); }
h1, header p { margin: 0; font: 1.8rem/1.3 Georgia, 'Times New Roman', serif; }
h2 { margin: 2rem 0 .1rem; font-size: 1.15rem; break-after: avoid; }
p { margin: .2rem 0; }
p, li, dd { overflow-wrap: anywhere; }
.lead { color: var(--soft); break-after: avoid; }
.empty { display: flex; gap: 1rem; align-items: baseline; margin-top: 1.2rem; }
.part + .empty { margin-top: 2rem; }
.empty h2 { margin: 0; min-width: 9rem; }
.empty h2, .empty .lead { break-after: auto; }
.verdict { margin: 1.4rem 0; padding: .9rem 1.2rem; border-left: .35rem solid var(--tone); background: var(--wash);
  break-inside: avoid; print-color-adjust: exact; }
.verdict h2 { margin: 0 0 .3rem; font-size: 1.3rem; color: var(--tone); }
.verdict ul { margin: .4rem 0; padding-left: 1.2rem; font-weight: 600; }
.good { --tone: #1c6141; --wash: #eff7f2; }
.caution { --tone: #805200; --wash: #fdf7e9; }
.bad { --tone: #a12622; --wash: #fcf1f0; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem 1.5rem; margin: 0; }
dt { color: var(--soft); }
dd { margin: 0; }
.table { margin-top: .7rem; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: .93rem; }
caption { padding: .5rem 0 .1rem; text-align: left; font-weight: 600; break-after: avoid; }
th, td { padding: .25rem .5rem; text-align: left; vertical-align: top; border-bottom: 1px solid var(--rule); }
th:first-child, td:first-child { padding-left: 0; }
th:last-child, td:last-child { padding-right: 0; }
th { color: var(--soft); font-weight: 600; white-space: nowrap; border-bottom-color: var(--ink); }
tr { break-inside: avoid; }
.figure { text-align: right; }
.figure, .code { white-space: nowrap; }
.figure + .text, .figure + .code { padding-left: 1.2rem; }
td.text { overflow-wrap: break-word; max-width: 9rem; }
td.text:nth-child(2) { max-width: 14rem; }
td.text:last-child { max-width: 24rem; }
.total td { font-weight: 600; border-top: 1px solid var(--ink); border-bottom: 3px double var(--ink); }
tr:has(+ .total) td { border-bottom-color: var(--ink); }
.differs td:last-child { font-weight: 600; color: #a12622; }
.appendix th { width: 12.5%; }
@media screen and (max-width: 50rem) { main { margin: 0; padding: 1.2rem; border: 0; } }
@page { margin: 15mm 15mm 17mm;
  @bottom-right { content: 'Page ' counter(page) ' of ' counter(pages); font: 7.5pt sans-serif; color: #5a6573; } }
@media print {
  html { font-size: 8.5pt; }
  body { background: none; }
  main { max-width: none; margin: 0; padding: 0; border: 0; }
  .table { overflow: visible; }
  .short { break-inside: avoid; }
  th, td { padding-block: .15rem; }
  .part h2 { margin-top: 1.5rem; }
  .appendix { break-before: page; }
  .appendix h2 { margin-top: 0; }
  .appendix td { padding-block: .4rem; }
}`;
