import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const FIXTURES = join(__dirname, 'fixtures');

export type Row = Record<string, string | null>;

export interface Message {
  partition: number;
  timestamp: string;
  key: string | null;
  value: string | null;
}

interface Files {
  'checksums.json': Record<string, string>;
  'config-schema.json': object;
  'events.json': {
    enriched: { event_id: string; entry_id: string; version: number }[];
    failed: { event_id: string; letter_id: string; created_at: string }[];
  };
  'openapi.json': object;
  'outputs.json': Record<'routes' | 'queries' | 'actions' | 'steps', Record<string, object>>;
  'pipeline.json': {
    name: string;
    privacyKey: string;
    server: Record<'system' | 'lsn' | 'xid', string>;
    connector: Record<string, string>;
  };
  'program.json': Record<'usages' | 'variables', string[]>;
  'status.json': { ledger: { followers: { name: string; entries_behind: number }[] } };
  'tables.json': Record<string, Row[]>;
  'topics.json': Record<string, Message[]>;
}

/** What a release stored and printed, as scripts/make-upgrade-fixture.mjs saved it. Never edit it. */
export class Release {
  constructor(
    readonly format: string,
    private readonly replacements: Record<string, string> = {},
  ) {}

  path(name: string): string {
    return join(FIXTURES, this.format, name);
  }

  text(name: string): string {
    return Object.entries(this.replacements).reduce(
      (text, [old, replacement]) => text.replaceAll(old, replacement),
      readFileSync(this.path(name), 'utf8'),
    );
  }

  json<Name extends keyof Files>(name: Name): Files[Name] {
    return JSON.parse(this.text(name)) as Files[Name];
  }
}

export const RELEASES = readdirSync(FIXTURES).map((format) => new Release(format));
