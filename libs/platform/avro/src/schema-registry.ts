import { type AvroSchema, avroSchemaId, avroWireTypes } from '@trueup/change-events';
import { certificateAdvice } from '@trueup/errors';
import { sendJson } from '@trueup/http';
import { withDeadline } from '@trueup/retry';
import type avro from 'avsc';
import { type RecordSchema, typeHook } from './type-hook';

const DEADLINE_MS = 10_000;
const MAX_CACHED_SCHEMAS = 10_000;

/** A registry that is starting may deny an id that it has, so "not found" must last to count. */
const NOT_FOUND_GRACE_MS = 20_000;

const NO_REGISTRY =
  'The message looks like Avro. If it is, set TRUEUP_SCHEMA_REGISTRY_URL and run: trueup dlq replay';

/** The schemas of the Avro messages at hand. They are fetched first, so that decoding is pure. */
export class SchemaRegistry {
  private readonly schemas = new Map<number, AvroSchema | string>();
  /** The current unbroken run of "not found". */
  private denials?: { firstMs: number; lastMs: number };

  constructor(private readonly url: string | undefined) {}

  readonly schemaOf = (id: number): AvroSchema | string =>
    this.schemas.get(id) ??
    (this.url
      ? `The registry has no schema ${id}. Once it has, run: trueup dlq replay`
      : NO_REGISTRY);

  /** Throws while the registry is down, which is a reason to wait and never to hold a message. */
  async fetchFor(messages: readonly { value: Buffer | null }[]): Promise<void> {
    if (!this.url) return;
    if (this.schemas.size > MAX_CACHED_SCHEMAS) this.schemas.clear();
    const ids = new Set(messages.map(({ value }) => avroSchemaId(value)));
    for (const id of ids) {
      if (id === undefined || id < 0 || this.schemas.has(id)) continue;
      try {
        this.schemas.set(id, await withDeadline(DEADLINE_MS, 'It', fetchSchema(this.url, id)));
        this.denials = undefined;
      } catch (cause) {
        const { status } = cause as { status?: number };
        if (status === 404 && (await isDeniedByRegistry(this.url, id))) {
          if (this.hasDenialLasted()) continue;
        } else this.denials = undefined;
        const asked = `The schema registry (TRUEUP_SCHEMA_REGISTRY_URL), asked for schema ${id}`;
        const advice =
          status === 401 || status === 403
            ? 'It refuses the login. Put the right one in the URL, as https://user:password@host'
            : certificateAdvice(cause, { ca: 'NODE_EXTRA_CA_CERTS' });
        throw new Error(advice ? `${asked}. ${advice}` : asked, { cause });
      }
    }
  }

  private hasDenialLasted(): boolean {
    const nowMs = Date.now();
    const run = this.denials;
    const firstMs = run && nowMs - run.lastMs < NOT_FOUND_GRACE_MS ? run.firstMs : nowMs;
    this.denials = { firstMs, lastMs: nowMs };
    return nowMs - firstMs > NOT_FOUND_GRACE_MS;
  }
}

/** A wrong URL, or a proxy with nothing behind it, says 404 too, but without the registry's code. */
async function isDeniedByRegistry(url: string, id: number): Promise<boolean> {
  const address = `${url.replace(/\/+$/, '')}/schemas/ids/${id}`;
  const reply = await sendJson('GET', address).catch(() => undefined);
  return /"error_code"\s*:\s*404\d\d/.test(reply?.body ?? '');
}

async function fetchSchema(url: string, id: number): Promise<AvroSchema | string> {
  // Loaded here, so that a process that never meets Avro starts sooner.
  const { SchemaRegistry: RegistryClient, SchemaType } =
    await import('@kafkajs/confluent-schema-registry');
  const records: RecordSchema[] = [];
  const { origin, pathname, username, password } = new URL(url);
  const login = { username: decodeURIComponent(username), password: decodeURIComponent(password) };
  // A client for each schema: a shared one refuses a second version of a record.
  const client = new RegistryClient(
    {
      host: origin + pathname.replace(/\/+$/, ''),
      auth: username ? login : undefined,
      retry: { retries: 0 },
    },
    { [SchemaType.AVRO]: { typeHook: typeHook((record) => records.push(record)) } },
  );
  let type: avro.Type;
  try {
    type = (await client.getSchema(id)) as unknown as avro.Type;
  } catch (error) {
    if ((error as Error).name !== 'ConfluentSchemaRegistryArgumentError') throw error;
    return `Schema ${id} is not valid Avro: ${(error as Error).message.slice(0, 200)}. Set schema.name.adjustment.mode=avro on the connector.`;
  }
  if (typeof type.fromBuffer !== 'function') return `Schema ${id} is not Avro. Use Avro or JSON.`;

  const row = records.find(({ name }) => /(^|\.)Value$/.test(name)) ?? records[0];
  return { wire: avroWireTypes(row), decode: (body): unknown => type.fromBuffer(body) };
}
