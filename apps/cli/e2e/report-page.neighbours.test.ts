import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { items, TestPipeline } from '@trueup/testing';
import { launchChromium } from './chromium.fixture';

const HOSTILE = `</td><img src=x onerror="document.title='run'"><script>document.title='run'</script>`;

let pipeline;
afterAll(() => pipeline.close());

async function domOf(file) {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(file).href);
    return await page.content();
  } finally {
    await browser.close();
  }
}

test('in Chromium, the report shows its figures and a customer made of markup stays text', async () => {
  pipeline = await TestPipeline.create(items());
  await pipeline.source.query(
    `INSERT INTO items (id, amount, kind, customer, at)
     VALUES (1, 1234.50, 'payment', 'ann', '2025-03-10Z'), (2, -5, 'payment', $1, '2025-03-10Z')`,
    [HOSTILE],
  );
  await pipeline.start();
  const file = join(pipeline.dir, 'march.html');
  const { code } = await pipeline.attempt(
    'report',
    'reconciliation',
    '--month',
    '2025-03',
    '--check',
    '--out',
    file,
  );
  expect(code).toBe(1);

  const dom = await domOf(file);
  expect(dom).toContain('Not reconciled');
  expect(dom).toMatch(/>1,234\.50<.*>1,229\.50</s);
  expect(dom).toContain('&lt;/td&gt;&lt;img src=x');
  expect(dom).not.toMatch(/<(img|script|link|iframe)\b|<title>run/);
});
