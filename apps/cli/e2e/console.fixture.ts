import { readFile } from 'node:fs/promises';
import axe from 'axe-core';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';

/** The machine may be busy. This only keeps a broken test from hanging. */
const TIMEOUT_MS = 90_000;

/** A person at the console, in a zone far from the business's. */
export class Visitor {
  /** What no page may ever do: throw, run planted markup, break its policy, or call another site. */
  readonly misdeeds: string[] = [];
  readonly requested: string[] = [];

  private constructor(
    readonly page: Page,
    private readonly url: string,
  ) {
    page.setDefaultTimeout(TIMEOUT_MS);
    page.on('pageerror', ({ message }) => this.misdeeds.push(message));
    page.on('dialog', (dialog) => {
      this.misdeeds.push(`A script ran ${dialog.type()}`);
      void dialog.dismiss();
    });
    page.on('console', (message) => {
      if (/Content.Security.Policy/i.test(message.text())) this.misdeeds.push(message.text());
    });
    page.on('request', (request) => {
      this.requested.push(request.url());
      if (new URL(request.url()).origin !== url) this.misdeeds.push(`Asked ${request.url()}`);
    });
  }

  static async arrive(browser: Browser, url: string, options?: BrowserContextOptions) {
    const page = await browser.newPage({ timezoneId: 'Pacific/Honolulu', ...options });
    return new Visitor(page, url);
  }

  async signIn(token: string): Promise<void> {
    await this.page.getByLabel('Token').fill(token);
    await this.press('Sign in');
  }

  async open(address: string): Promise<void> {
    await this.page.goto(`${this.url}/#${address}`);
    await this.settle();
  }

  /** Waits until the page has a heading and nothing on it is loading. */
  async settle(): Promise<void> {
    await this.page.waitForSelector('body:has(h1):not(:has([aria-label=Loading]))');
  }

  press(name: string): Promise<void> {
    return this.page.getByRole('button', { name, exact: true }).click();
  }

  follow(name: string): Promise<void> {
    return this.page.getByRole('link', { name, exact: true }).click();
  }

  sees(text: string): Promise<void> {
    return this.page.getByText(text).filter({ visible: true }).first().waitFor();
  }

  /** Each row of a table, with a bar between its cells. */
  async rows(table: string): Promise<string[]> {
    const rows = this.page.getByRole('group', { name: table, exact: true }).locator('tbody tr');
    await rows.first().waitFor();
    const texts = await rows.allInnerTexts();
    return texts.map((text) => text.replaceAll('\t', ' | ').replace(/\s+/g, ' ').trim());
  }

  async download(button: string): Promise<{ name: string; text: string }> {
    const [file] = await Promise.all([this.page.waitForEvent('download'), this.press(button)]);
    return { name: file.suggestedFilename(), text: await readFile(await file.path(), 'utf8') };
  }

  /** What axe-core finds, by all of its default rules. The page's policy stays in force. */
  async barriers(): Promise<string[]> {
    if (!(await this.page.evaluate<boolean>("'axe' in window")))
      await this.page.evaluate(axe.source);
    const { violations } = await this.page.evaluate<axe.AxeResults>(
      "axe.run({ preload: false, resultTypes: ['violations'] })",
    );
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  }
}
