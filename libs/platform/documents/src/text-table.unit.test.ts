import { textTable } from './text-table';

const HEADINGS = ['Key', 'Amount>', 'Detail'];
const ROWS = [
  ['17', '5.00', 'never arrived'],
  ['a\nb', '1,200.00', 'held'],
];

test('figures align right, and text cannot start a line of its own', () => {
  expect(textTable(HEADINGS, ROWS, Infinity).split('\n')).toEqual([
    'Key         Amount  Detail',
    '17            5.00  never arrived',
    'a\\u000ab  1,200.00  held',
  ]);
});

test('columns that do not fit go on an indented line', () => {
  expect(textTable(HEADINGS, ROWS.slice(0, 1), 20).split('\n')).toEqual([
    'Key  Amount',
    '    Detail',
    '17     5.00',
    '    never arrived',
  ]);
});
