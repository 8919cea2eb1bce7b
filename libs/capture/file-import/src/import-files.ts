import type { LedgerInput } from '@trueup/decide';
import { UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import type { TableMapping } from '@trueup/mapping';
import type { Connection } from '@trueup/postgres';
import { adoptMapping, loadSources } from '@trueup/store';
import { updateWindows } from '@trueup/windows';
import { findFlood, writeBatch, type Written } from '@trueup/write-path';
import { clashTeller } from './clashes';
import { addBatch, emptySummary, type ImportSummary } from './import-summary';
import { closeCorrectedLetters, takeTurns } from './imported-files';
import { LeftOutValues } from './left-out';
import { FileList, type InputFile } from './list-files';
import { Notices } from './notices';
import { NotATable } from './read/csv-table';
import { type Column, planColumns } from './read/plan-columns';
import { type SurveyedFile, surveyFile } from './read/survey-file';
import { type KnownFile, rowConverter } from './read/to-input';

const BATCH_ROWS = 10_000;
const BATCH_BYTES = 16 * 1024 * 1024;

export interface ImportOptions {
  /** The name of a source, or of any other mapped table. */
  as: string;
  isDryRun?: boolean;
  /** Takes files that were imported before as new, so that they win over those imported since. */
  again?: boolean;
  onProgress?: (rows: { checked: number; written: number }) => void;
}

type ReadyFile = InputFile & SurveyedFile;

/** Checks every file, and only then applies their rows and brings the windows up to date. */
export async function importFiles(
  context: Context,
  names: string[],
  options: ImportOptions,
): Promise<ImportSummary> {
  const { ledger, config } = context;
  const mapping = config.mappings.find(({ name }) => name === options.as);
  if (!mapping) {
    throw new UserError(
      `The mapping has no source ${options.as}.`,
      `Give --as one of: ${config.mappings.map(({ name }) => name).join(', ')}.`,
    );
  }
  const catalog = (await loadSources(ledger)).get(mapping.name)?.catalog;
  const columns = planColumns(mapping, config.mappings, catalog);
  const list = new FileList();
  try {
    for (const name of names) await list.add(name);
    return await new Import(context, mapping, columns, options).run(list);
  } finally {
    await list.close();
  }
}

class Import {
  private readonly summary: ImportSummary;
  private readonly notices = new Notices();
  private tellClash = clashTeller([]);
  private checked = 0;
  private aggregating: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly context: Context,
    private readonly mapping: TableMapping,
    private readonly columns: Column[],
    private readonly options: ImportOptions,
  ) {
    this.summary = emptySummary(mapping.name, options.isDryRun ?? false);
  }

  async run(list: FileList): Promise<ImportSummary> {
    const { context, mapping, options, summary } = this;
    const { ledger, config } = context;
    for (const name of list.skipped) this.note(`Skipped ${name}: it is not named as CSV or JSON`);
    const files: ReadyFile[] = [];
    for (const file of list.files) {
      const surveyed = await this.check(file);
      if (surveyed) files.push({ ...file, ...surveyed });
    }
    summary.files = files.length;

    await adoptMapping(ledger, config);
    const known = await takeTurns(ledger, mapping.name, files, options);
    this.tellClash = clashTeller(
      files.map(({ name, sha256 }) => ({ ...(known.get(sha256) as KnownFile), name })),
    );
    try {
      await this.writeAll(this.batches(files, known));
    } finally {
      await this.aggregate();
    }
    if (!options.isDryRun) await closeCorrectedLetters(ledger, mapping.name, [...known.values()]);
    return { ...summary, notes: this.notices.lines };
  }

  private note(text: string): void {
    this.notices.add({ kind: 'file', text });
  }

  private async check(file: InputFile): Promise<SurveyedFile | undefined> {
    try {
      const surveyed = await surveyFile(file, this.mapping, this.columns, (rows) => {
        this.checked += rows;
        this.showProgress();
      });
      if (!surveyed?.rowCount) this.note(`${file.name} has no rows`);
      else for (const notice of surveyed.notices) this.notices.add(notice);
      return surveyed;
    } catch (error) {
      if (!(error instanceof NotATable && file.mayBeNote)) throw error;
      this.note(`Skipped ${file.name}: it has none of the mapped columns`);
      return undefined;
    }
  }

  private async *batches(files: ReadyFile[], known: Map<string, KnownFile>) {
    let [batch, bytes]: [LedgerInput[], number] = [[], 0];
    for (const { name, sha256, readers, table } of files) {
      const file = known.get(sha256) as KnownFile;
      const toInput = rowConverter(this.mapping, this.columns, readers, file);
      const leftOut = new LeftOutValues(this.mapping);
      for await (const rows of table.rows()) {
        for (const row of rows) {
          bytes += row.bytes.length;
          const input = toInput(row);
          leftOut.see(input);
          if (batch.push(input) < BATCH_ROWS && bytes < BATCH_BYTES) continue;
          yield batch;
          [batch, bytes] = [[], 0];
        }
      }
      const notice = leftOut.notice(name);
      if (notice) this.notices.add(notice);
    }
    if (batch.length > 0) yield batch;
  }

  /** The next batch is read while the last is written. */
  private async writeAll(batches: AsyncIterable<LedgerInput[]>): Promise<void> {
    let writing = Promise.resolve();
    try {
      for await (const inputs of batches) {
        await writing;
        writing = this.write(inputs);
        // Its failure is met at the next await, and until then must not count as unhandled.
        writing.catch(() => undefined);
      }
    } finally {
      await writing;
    }
  }

  private async write(inputs: LedgerInput[]): Promise<void> {
    const written = await writeBatch(this.context, inputs, {
      isDryRun: this.options.isDryRun,
      check: (tx, sofar) => this.refuseFlood(tx, sofar, inputs.length),
    });
    addBatch(this.summary, inputs, written);
    for (const clash of written.imports.map(this.tellClash)) if (clash) this.notices.add(clash);
    this.showProgress();
    // Beside the next batch. What fails here is done again at the end, where a failure is told.
    this.aggregate().catch(() => undefined);
  }

  /** Brings the windows up to date, after any such step that is under way. */
  private aggregate(): Promise<unknown> {
    const { ledger, config } = this.context;
    if (this.options.isDryRun) return Promise.resolve();
    const update = () => updateWindows(ledger, config.windows.settle_after);
    return (this.aggregating = this.aggregating.then(update, update));
  }

  /** A run of bad rows amid good ones is no flood, so the rows before this batch count too. */
  private async refuseFlood(tx: Connection, { letters }: Written, rows: number): Promise<void> {
    const { summary } = this;
    const limit = this.context.config.dead_letters.max_open;
    const first = await findFlood(tx, letters, () => summary.rows + rows - 2 * summary.held, limit);
    if (!first) return;
    const { name, offset } = first.message.origin;
    throw new UserError(
      `${name ?? ''}:${offset}: ${first.hold.detail}\nMost rows would be held (${first.hold.reason}), which would pass ${limit} open dead letters, so the import has stopped.`,
      'Fix the mapping or the file, or raise dead_letters.max_open. Importing it again is safe.',
    );
  }

  private showProgress(): void {
    this.options.onProgress?.({ checked: this.checked, written: this.summary.rows });
  }
}
