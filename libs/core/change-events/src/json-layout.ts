import { isObject, type JsonObject, NumberText } from './json';

const [QUOTE, BACKSLASH, COMMA, ZERO, NINE, OPEN, CLOSE] = [34, 92, 44, 48, 57, 123, 125];
const MAX_SAFE_DIGITS = 15;
const MAX_DEPTH = 4;
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const WORDS: Record<string, unknown> = { null: null, true: true, false: false };
const NO_FIT = -1;

interface Member {
  name: string;
  /** Its name as it is written, from the brace or comma before it to the colon. */
  lead: Uint8Array;
  /** For when it holds an object. */
  layout: JsonLayout | undefined;
  /** Its last value, and the bytes of that. */
  value: unknown;
  notation: Uint8Array;
  length: number;
}

/**
 * The members that a topic's messages repeat, in their order. Reading by them makes only the values
 * that differ from the last message's, which takes a fraction of JSON.parse's time. It never rounds.
 */
export class JsonLayout {
  private readonly members: Member[];
  private readonly latest: JsonObject;

  /** `former` supplies the layout of what is null in this sample, such as `before`. */
  constructor(sample: JsonObject, former?: JsonLayout, depth = 1) {
    const names = Object.keys(sample).filter((name) => name !== '__proto__');
    this.latest = Object.fromEntries(names.map((name) => [name, undefined]));
    this.members = names.map((name, place) => {
      const [value, known] = [sample[name], former?.members[place]?.layout];
      const isNested = isObject(value) && depth < MAX_DEPTH;
      return {
        name,
        lead: new TextEncoder().encode(`${place === 0 ? '{' : ','}${JSON.stringify(name)}:`),
        layout: isNested ? new JsonLayout(value, known, depth + 1) : known,
        value: undefined,
        notation: new Uint8Array(32),
        length: 0,
      };
    });
  }

  /** Undefined unless the UTF-8 from `start` to `end` is valid JSON of just this layout. */
  read(bytes: Buffer, start: number, end: number): JsonObject | undefined {
    return this.advance(bytes, start) === end ? { ...this.latest } : undefined;
  }

  private advance(bytes: Buffer, start: number): number {
    let at = start;
    for (const member of this.members) {
      const { lead, layout, notation, length } = member;
      if (!startsWith(bytes, at, lead, lead.length)) return NO_FIT;
      at += lead.length;
      if (length > 0 && startsWith(bytes, at, notation, length)) {
        at += length - 1;
        continue;
      }
      if (bytes[at] === OPEN && layout) {
        at = layout.advance(bytes, at);
        member.value = { ...layout.latest };
        member.length = 0;
      } else {
        at = readScalar(bytes, at, member);
      }
      if (at === NO_FIT) return NO_FIT;
      this.latest[member.name] = member.value;
    }
    return at > start && bytes[at] === CLOSE ? at + 1 : NO_FIT;
  }
}

function startsWith(bytes: Buffer, at: number, start: Uint8Array, length: number): boolean {
  if (at + length > bytes.length) return false;
  for (let index = 0; index < length; index++) if (bytes[at + index] !== start[index]) return false;
  return true;
}

/** Gives the member its new value, and returns where that ends. */
function readScalar(bytes: Buffer, start: number, member: Member): number {
  const isText = bytes[start] === QUOTE;
  const end = isText ? endOfText(bytes, start) : endOfWord(bytes, start);
  if (end === NO_FIT) return NO_FIT;
  const value = isText ? textOf(bytes, start, end) : wordOf(bytes, start, end);
  if (value === undefined) return NO_FIT;

  // With the byte after it, or 12 would pass for the start of 123.
  const length = end + 1 - start;
  if (length > member.notation.length) member.notation = new Uint8Array(length);
  for (let index = 0; index < length; index++) member.notation[index] = bytes[start + index] ?? 0;
  member.length = length;
  member.value = value;
  return end;
}

function endOfText(bytes: Buffer, start: number): number {
  for (let at = start + 1; at < bytes.length; at++) {
    if (bytes[at] === QUOTE) return at + 1;
    if (bytes[at] === BACKSLASH) at++;
  }
  return NO_FIT;
}

function endOfWord(bytes: Buffer, start: number): number {
  for (let at = start; at < bytes.length; at++) {
    if (bytes[at] === COMMA || bytes[at] === CLOSE) return at;
  }
  return NO_FIT;
}

function textOf(bytes: Buffer, start: number, end: number): string | undefined {
  let isPlain = true;
  for (let at = start; at < end && isPlain; at++) {
    const byte = bytes[at] ?? 0;
    isPlain = byte >= 32 && byte !== BACKSLASH;
  }
  if (isPlain) return bytes.toString(undefined, start + 1, end - 1);
  try {
    return JSON.parse(bytes.toString(undefined, start, end)) as string;
  } catch {
    return undefined;
  }
}

function wordOf(bytes: Buffer, start: number, end: number): unknown {
  let [at, whole] = [start, 0];
  if (end - start <= MAX_SAFE_DIGITS && bytes[start] !== ZERO) {
    for (let byte; at < end && (byte = bytes[at] ?? 0) >= ZERO && byte <= NINE; at++) {
      whole = whole * 10 + (byte - ZERO);
    }
  }
  if (at === end && at > start) return whole;
  const text = bytes.toString(undefined, start, end);
  if (NUMBER.test(text)) return new NumberText(text);
  return Object.hasOwn(WORDS, text) ? WORDS[text] : undefined;
}
