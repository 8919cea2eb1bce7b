import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { openCsv } from './open-csv';

const CLEAN = 'id,name,sum\n1,Zoë Müller,5 €\n2,"a ""b"", c\nd",6\n';
const CELLS = [
  ['1', 'Zoë Müller', '5 €'],
  ['2', 'a "b", c\nd', '6'],
];
const partedBy = (delimiter) => CLEAN.replace(/,(?! )/g, delimiter);

/** In chunks of a few bytes, so that letters, marks and line ends are cut in two. */
async function rowsOf(content, { chunkBytes = 5, ...file } = {}) {
  const all = Buffer.from(content);
  function* bytes() {
    for (let at = 0; at < all.length; at += chunkBytes) yield all.subarray(at, at + chunkBytes);
  }
  const table = await openCsv({ name: 'a.csv', bytes, ...file }, ['id', 'sum']);
  const rows = [];
  for await (const some of table.rows()) rows.push(...some);
  return rows;
}

test.each([
  ['clean', CLEAN],
  ['a byte-order mark', `\uFEFF${CLEAN}`],
  ['UTF-16', iconv.encode(partedBy('\t'), 'utf-16le', { addBOM: true })],
  ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16le')],
  ['big-endian UTF-16', iconv.encode(CLEAN, 'utf-16be')],
  ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
  ['gzip', gzipSync(iconv.encode(CLEAN, 'utf-16le', { addBOM: true }))],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR, with none at the end', CLEAN.trim().replaceAll('\n', '\r')],
  ['semicolons', partedBy(';')],
  ['a sep= line', `sep=^\n${partedBy('^')}`],
  ['spaces', partedBy(' , ')],
  ['titles', `"Sales, March\nid,7\n# of 5" disks\n,,\n${CLEAN.replace('sum', ' SUM ')}`],
  ['empty rows', `\n\n${CLEAN.replace('€\n', '€\n\n  \n,,\n')}\x1a`],
  ['a repeated header', CLEAN.replace('€\n', '€\n\uFEFFid,name,sum\n')],
  ['a header repeated in capitals', CLEAN.replace('€\n', '€\nID,NAME,SUM\n')],
  ['ruled lines', CLEAN.replace('sum\n', 'sum\n--,----,---\n-----------\n')],
  ['a delimiter after the header', CLEAN.replace('sum', 'sum,')],
])('%s', async (_, content) => {
  expect((await rowsOf(content)).map(({ cells, problem }) => problem ?? cells)).toEqual(CELLS);
});

test('a bad row costs no other, and lines are counted as an editor does', async () => {
  const lines = ['id,name,sum', '1,"two\r\nlines",1', '2,"open,2', '3,c,3', '4,4', '5,e,1,234'];
  const rows = await rowsOf([...lines, '6,"f"g,6', '7,g,7,', '8,5" disk,8', '9,"i'].join('\r\n'));
  expect(rows.map(({ line, cells, problem }) => [line, problem ?? cells[0]])).toEqual([
    [2, '1'],
    [4, expect.stringContaining('quote')],
    [5, '3'],
    [6, 'has 2 cells where the header has 3'],
    [7, 'has 4 cells where the header has 3'],
    [8, expect.stringContaining('quote')],
    [9, 'has 4 cells where the header has 3'],
    [10, '8'],
    [11, expect.stringContaining('quote')],
  ]);
});

test('two stray quotes do not swallow the rows between them', async () => {
  const rows = await rowsOf('id,name,sum\n1,"a,1\n2,b,2\n3,c 5",3\n');
  expect(rows.map(({ cells }) => cells[0])).toEqual([undefined, '2', '3']);
});

test.each([
  ['windows-1251', 'Иван'],
  ['windows-1250', 'Michał'],
  ['gbk', '北京'],
  ['shift_jis', 'さくら'],
  ['shift_jis', '目料表ギゲ'],
])('%s is not taken for Windows-1252, and is read once stated', async (encoding, name) => {
  const content = iconv.encode(`id,name,sum\n1,${name},5`, encoding);
  expect((await rowsOf(content))[0].cells[1]).toContain('\uFFFD');
  expect((await rowsOf(content, { encoding }))[0].cells[1]).toBe(name);
});

test.each([
  ['a workbook', () => 'PK\x03\x04', /workbook/],
  ['a second table in another order', () => `${CLEAN}Sum,name,I_D\n7,e,3`, /lines 1 and 5/],
  ['a second, wider table', () => `${CLEAN}id;name;fee;sum\n3;e;1;7`, /lines 1 and 5/],
  ['a cut gzip', () => gzipSync(CLEAN).subarray(0, -9), /to its end/],
  ['a gzip bomb', () => gzipSync(Buffer.alloc(80e6, 'a')), /times its size/],
])('%s is refused', async (_, content, message) => {
  await expect(rowsOf(content(), { chunkBytes: 4_096 })).rejects.toThrow(message);
});
