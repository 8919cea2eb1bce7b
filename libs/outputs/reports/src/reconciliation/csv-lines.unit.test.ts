import { renderReport } from '../render-report';
import { reconciliation } from '../reports/reconciliation';

const acceptedBy = (accepted_by) =>
  renderReport(
    reconciliation,
    {
      status: 'not_checked',
      warnings: [],
      breaches: [],
      currency_totals: [],
      totals: [],
      roll_forward: [],
      repairs: [],
      acceptances: [
        { accepted_by, breaches: [{ scope: 'balances', currency: 'KWD', difference: '-0.0005' }] },
      ],
    },
    'csv',
  );

test.each([
  ['=1+1', `"'=1+1"`],
  ['+1', `"'+1"`],
  ['-1', `"'-1"`],
  ['@SUM(A1)', `"'@SUM(A1)"`],
  ['  =1+1', `"'  =1+1"`],
  ['\tx', `"'\tx"`],
  ['＝1+1', `"'＝1+1"`],
  ['a",=1+1', '"a"",=1+1"'],
  ['a\n=1+1', '"a\n=1+1"'],
  ['mary-ann', 'mary-ann'],
])('the name %j stays text, beside a negative amount that stays a number', (name, cell) => {
  expect(acceptedBy(name)).toContain(`\nacceptance,balance,,KWD,,,-0.0005,,,,,${cell},,`);
});
