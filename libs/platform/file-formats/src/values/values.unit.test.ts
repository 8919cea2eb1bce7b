import { FormatSurvey } from './format-survey';
import { parseDateFormat, readDate } from './read-date';
import { contradictsCurrency, readNumber } from './read-number';

test.each([
  ['1234.50', '.', '1234.50'],
  ['1,234,567.5', '.', '1234567.5'],
  ['12,34,567.00', '.', '1234567.00'],
  ["CHF 1'234.50", '.', '1234.50'],
  ['1.234,50 €', ',', '1234.50'],
  ['1\u202f234,5', ',', '1234.5'],
  ['($1,200.00)', '.', '-1200.00'],
  ['$ (3.10)', '.', '-3.10'],
  ['-£.5', '.', '-0.5'],
  ['R$ -7,25', ',', '-7.25'],
  ['-   €', ',', '0'],
  ['$ -', '.', '0'],
  ['12.00-', '.', '-12.00'],
  ['1.200,- €', ',', '1200'],
  ['Fr. 12.–', '.', '12'],
  ['-12,--', ',', '-12'],
  ['−１２', '.', '-12'],
  ['1,5E+03', ',', '1500'],
  ['0012.50', '.', '12.50'],
  ['90071992547409931.01', '.', '90071992547409931.01'],
  ...['12,5', '1,23.4', '0,123', '1 2', '(-5)', '-5-', '5%', '12 CR', 'ABC 5', '50¢', '12€50']
    .concat(['about 5', '#DIV/0!', 'NaN', '-', '.', '', '5²', '1.2.3', '1,234 567', '1E'])
    .map((text) => [text, '.', undefined]),
  ['12,34,567', ',', undefined],
])('the number %s with the mark %s is %s', (text, mark, number) => {
  expect(readNumber(text, mark)).toBe(number);
});

test.each([
  ['120 zł', 'PLN'],
  ['kr. 120', 'DKK'],
  ['Fr. 120', 'CHF'],
  ['120円', 'JPY'],
  ['120 CZK', 'CZK'],
])('%s may be %s, but not euros', (text, code) => {
  expect([code, 'EUR'].map((one) => contradictsCurrency(text, one))).toEqual([false, true]);
});

test.each([
  ['2026-03-04 09:05:00', undefined, '2026-03-04T09:05:00'],
  ['2026-03-04T09:05:00.120+0530', 'MDY', '2026-03-04T09:05:00.12+05:30'],
  ['2026-03-04 09:05:00+00', undefined, '2026-03-04T09:05:00Z'],
  ['2026/3/4 9:05 UTC', 'DMY', '2026-03-04T09:05:00Z'],
  ['20260304', undefined, '2026-03-04'],
  ['20260304T090500Z', undefined, '2026-03-04T09:05:00Z'],
  ['20122011', 'DMY', '2011-12-20'],
  ['260304', 'YMD', '2026-03-04'],
  ['03/04/2026', 'DMY', '2026-04-03'],
  ['3/4/26 12:05 AM', 'MDY', '2026-03-04T00:05:00'],
  ['3/4/99 12:05\u202fpm', 'MDY', '1999-03-04T12:05:00'],
  ['04-Mar-26', undefined, '2026-03-04'],
  ['04MAR2026', undefined, '2026-03-04'],
  ['March 4th, 2026 at 1:05 p.m.', undefined, '2026-03-04T13:05:00'],
  ['Wed, 04 Mar 2026 09:05:00 GMT', undefined, '2026-03-04T09:05:00Z'],
  ['2026-03-04 09:05 (UTC)', undefined, '2026-03-04T09:05:00Z'],
  ['Wed Mar 04 2026 09:05:00 GMT+0100 (CET)', undefined, '2026-03-04T09:05:00+01:00'],
  ['2026-03-04 09:05 (CST)', undefined, undefined],
  ['04/03/2026 01:05 p. m.', 'DMY', '2026-03-04T13:05:00'],
  ['04. Mrz 26', undefined, '2026-03-04'],
  ['4. März 2026', undefined, '2026-03-04'],
  ['2026年3月4日', undefined, '2026-03-04'],
  ['46085.378472', 'excel', '2026-03-04T09:05:00'],
  ['03/04/2026', undefined, undefined],
  ['46085', undefined, undefined],
  ['30/02/2026', 'DMY', undefined],
  ['2026-02-30 09:05:00', undefined, undefined],
  ['2026-03-04 25:00', undefined, undefined],
  ['2026-03-04 09:05 CST', undefined, undefined],
  ['03/04/20261', 'DMY', undefined],
  ['March 2026', undefined, undefined],
])('the date %s in the format %s is %s', (text, format, date) => {
  expect(readDate(text, format)).toBe(date);
});

test.each([
  ['YYMMDD', 'YMD'],
  ['dd.MM.yyyy HH:mm', 'DMY'],
  ['%m/%d/%Y %I:%M %p', 'MDY'],
  ['Excel', 'excel'],
  ['YYYY-DD-MM', undefined],
  ['european', undefined],
])('date_format %s is %s', (pattern, format) => {
  expect(parseDateFormat(pattern)).toBe(format);
});

function surveyOf(see, cells, delimiter = ';') {
  const advice = (setting, values) => `${setting}: ${values.join(' or ')}`;
  const survey = new FormatSurvey({ fileName: 'a.csv', delimiter, advice });
  cells.forEach((text, place) => survey[see]('it', text, place + 2));
  return survey;
}

describe('the decimal mark', () => {
  test.each([
    [['1,234', '5.5'], ';', '.'],
    [['1.234', '5,5'], ',', ','],
    [['1,234', '1,234,567'], ';', '.'],
    [['1.234', '0.125'], ';', '.'],
    [['1.234', '7'], ',', '.'],
    [['1,234', '2.50', '3.75', '4,5', 'n.a.'], ';', '.'],
  ])('of %j parted by %s is %s', (cells, delimiter, mark) => {
    expect(surveyOf('seeNumber', cells, delimiter).decimalOf('it')).toBe(mark);
  });

  test.each([
    [['7', '1,234'], ',', /a.csv:3: it is "1,234", which may be 1234 or 1.234.*\ndecimal: "."/],
    [['1.234'], ';', /may be 1.234 or 1234/],
    [['€1.234'], ',', /may be/],
    [['1.200', '950 €'], ',', /may be/],
    [['1.200'], '\t', /may be/],
    [['1.234', '1,234'], ',', /may be/],
    [['1.5', '2,5'], ';', /mixes two formats/],
  ])('of %j parted by %s is refused', (cells, delimiter, message) => {
    expect(() => surveyOf('seeNumber', cells, delimiter).decimalOf('it')).toThrow(message);
  });

  test('follows another column where its own cannot tell', () => {
    const survey = surveyOf('seeNumber', ['1.234']);
    survey.seeNumber('tax', '0,5', 2);
    expect(survey.decimalOf('it')).toBe(',');
  });
});

describe('the date format', () => {
  test.each([
    [['03/04/2026', '13/04/2026'], 'DMY'],
    [['12/1/10 8:26', '12/13/10 9:00'], 'MDY'],
    [['03.04.2026'], 'DMY'],
    [['03.04.2026', '03.14.2026'], 'MDY'],
    [['04/04/2026'], 'DMY'],
    [['13/04/2026', '14/04/2026', '04/15/2026', 'soon'], 'DMY'],
    [['2026-03-01', '2026-03-02', '03/04/2026'], undefined],
    [['2026-03-01', '2026-03-02', '12345'], undefined],
  ])('of %j is %s', (cells, format) => {
    expect(surveyOf('seeDate', cells).dateFormatOf('it')).toBe(format);
  });

  test.each([
    [['03/04/2026'], /2026-04-03 or 2026-03-04.*\ndate_format: DD\/MM\/YYYY or MM\/DD\/YYYY/],
    [['260304', '260305'], /date_format: DDMMYY or YYMMDD/],
    [['13/04/2026', '04/13/2026'], /mixes two formats/],
    [['46085', '46086.5'], /date_format: excel/],
  ])('of %j is refused', (cells, message) => {
    expect(() => surveyOf('seeDate', cells).dateFormatOf('it')).toThrow(message);
  });
});

test.each([
  [
    'seeDate',
    ['01/04/2024', '04/13/2024'],
    /^a.csv:2: .* as 2024-01-04 .*1 line proves it \(line 3 .*set date_format: DD\/MM\/YYYY$/,
  ],
  [
    'seeDate',
    ['13/04/2024', '01/04/2024', '14/04/2024'],
    /^a.csv:3: .* as 2024-04-01 .*2 lines prove/,
  ],
  ['seeDate', ['03.04.2024'], /as 2024-04-03 .*No line/],
  ['seeNumber', ['1.200', '950'], /as 1.200 .*No line.*If it is 1200, set decimal: ","$/],
  ['seeNumber', ['1.200', '12,5'], /as 1200 .*line 3 has "12,5"/],
  ['seeNumber', ['12.50', '7'], /^$/],
  ['seeDate', ['13/04/2024', '04/04/2024', '2024-04-01'], /^$/],
])('%s of %j tells of its choice: %s', (see, cells, told) => {
  expect(surveyOf(see, cells, ',').choices().join()).toMatch(told);
});
