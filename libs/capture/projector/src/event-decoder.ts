import { isDeepStrictEqual } from 'node:util';
import { SchemaRegistry } from '@trueup/avro';
import {
  type Decoded,
  decodeMessages,
  excerptOf,
  MessageParser,
  type ReceivedMessage,
  type Router,
  TableDecoder,
  updateCatalog,
} from '@trueup/change-events';
import type { Message } from '@trueup/decide';
import { describeError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { mappedColumns } from '@trueup/mapping';
import { isSensitive, requireKey } from '@trueup/privacy';
import { withDeadline } from '@trueup/retry';
import { sourceOf } from '@trueup/source-postgres';
import { loadSources, saveCatalog } from '@trueup/store';

const REVIEW_EVERY_MS = 30_000;
const REVIEW_DEADLINE_MS = 2_000;

/** Decodes messages, fetching the Avro schemas and the column types that this takes. */
export class EventDecoder {
  readonly tables: TableDecoder[];
  private readonly registry: SchemaRegistry;
  private readonly parsers = new Map<string, MessageParser>();
  private readonly warnings = new Set<string>();
  private isSourceUsable: boolean;
  private hasCatalogs = false;
  private nextReviewMs = Date.now() + REVIEW_EVERY_MS;

  /** A stream waits for the source when it needs the catalog. A dump goes on without it. */
  constructor(
    private readonly context: Context,
    private readonly reading: 'stream' | 'dump',
  ) {
    // Now, rather than once there is something to write.
    if (context.config.mappings.some(({ meaning }) => isSensitive(meaning)))
      requireKey(context.env);
    this.tables = context.config.tables.map((source) => new TableDecoder(source));
    this.registry = new SchemaRegistry(context.env.optional('TRUEUP_SCHEMA_REGISTRY_URL'));
    this.isSourceUsable = context.hasSource;
  }

  /** `from` names the topic or the file. It throws only while a neighbour is down. */
  async decode(from: string, messages: ReceivedMessage[], route: Router): Promise<Decoded> {
    if (!this.hasCatalogs) await this.loadCatalogs();
    else if (Date.now() >= this.nextReviewMs) await this.reviewCatalogs();
    await this.registry.fetchFor(messages);
    const parser = this.parsers.get(from) ?? new MessageParser(this.registry.schemaOf);
    this.parsers.set(from, parser);
    const excerpt = (message: Message) => excerptOf(message, parser, route);
    for (const message of messages) message.excerptOf = excerpt;

    const knowledge = () => this.tables.reduce((sum, table) => sum + table.knowledge, 0);
    const knownBefore = knowledge();
    const decoded = decodeMessages(messages, parser, route);
    for (const table of this.tables) {
      if (table.takeDoubt()) await this.refreshCatalog(table);
      this.warnOfFloats(table);
    }
    return knowledge() === knownBefore ? decoded : decodeMessages(messages, parser, route);
  }

  /** The ledger remembers each catalog, so that a backlog can drain while the source is down. */
  private async loadCatalogs(): Promise<void> {
    const stored = await loadSources(this.context.ledger);
    for (const table of this.tables) {
      const catalog = stored.get(table.source.name)?.catalog ?? {};
      table.useCatalog(catalog);
      await this.refreshCatalog(table).catch((error: unknown) => {
        if (Object.keys(catalog).length === 0) throw error;
      });
    }
    this.hasCatalogs = true;
  }

  /** A change of type belongs in the audit log even if no value shows it. No event waits long for that. */
  private async reviewCatalogs(): Promise<void> {
    this.nextReviewMs = Date.now() + REVIEW_EVERY_MS;
    try {
      for (const table of this.tables)
        await withDeadline(REVIEW_DEADLINE_MS, 'The source', this.refreshCatalog(table));
    } catch (error) {
      this.context.log.debug(`The source's column types were not read: ${describeError(error)}`);
    }
  }

  private async refreshCatalog(table: TableDecoder): Promise<void> {
    if (!this.isSourceUsable) return;
    const { ledger, log } = this.context;
    const source = sourceOf(this.context);
    const { name, meaning } = table.source;
    const columns = await source.catalog.columns(table.source.table).catch((cause: unknown) => {
      if (this.reading === 'stream') throw new Error('The source database', { cause });
      log.warn(`Going on without the source's column types: ${describeError(cause)}`);
      this.isSourceUsable = false;
      return [];
    });
    if (columns.length === 0) return;

    const known = (await loadSources(ledger)).get(name)?.catalog ?? {};
    const mapped = mappedColumns(meaning);
    const readings = columns.filter((column) => mapped.includes(column.name));
    const catalog = updateCatalog(known, readings);
    if (!isDeepStrictEqual(catalog, known)) await saveCatalog(ledger, name, catalog);
    table.useCatalog(catalog);

    if (this.reading === 'dump') return;
    const { config } = this.context;
    // Someone else's connector may share our topic prefix. The source is prepared only for ours.
    if (!table.source.topics && (await source.stream.isPrepared())) {
      const { 'decimal.handling.mode': mode = 'string' } = config.connector.settings;
      if (mode === 'string') table.expectDecimalsAsText();
      return;
    }
    for (const column of readings.filter((one) => one.isNullableWithDefault)) {
      this.warnOnce(
        `${name}.${column.name} is nullable and has a default, which Kafka Connect sends in place of NULL unless told not to. Check that your connector's converter has replace.null.with.default=false (JSON) or ignore.default.for.nullables=true (Avro).`,
      );
    }
  }

  private warnOnce(warning: string): void {
    if (!this.warnings.has(warning)) this.context.log.warn(warning);
    this.warnings.add(warning);
  }

  private warnOfFloats(table: TableDecoder): void {
    const column = table.floatAmount;
    if (column === undefined) return;
    this.warnOnce(
      `${table.source.name}.${column} arrives as a floating-point number, and is read by its shortest decimal text. Digits may have been lost before we saw it: prefer NUMERIC, with decimal.handling.mode=string.`,
    );
  }
}
