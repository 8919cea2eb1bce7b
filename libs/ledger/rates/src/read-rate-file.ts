import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { describeError, UserError } from '@trueup/errors';
import { readText } from '@trueup/file-formats';
import { MAX_DOCUMENT_BYTES, type PlacedQuote, QuoteList } from './quote';
import { readEcbXml } from './read-ecb-xml';
import { readRateCsv, type Notation } from './read-rate-csv';
import { unzip } from './unzip';

/** Every quote of a CSV or XML file, plain, gzipped or zipped. `-` is standard input. */
export async function readRateFile(path: string, notation: Notation = {}): Promise<PlacedQuote[]> {
  const name = path === '-' ? 'standard input' : path;
  const bytes = unzip(await readWhole(path), name);
  const file = { name, bytes: () => [bytes], maxBytes: MAX_DOCUMENT_BYTES };
  const text = (await buffer(readText(file))).toString();

  const list = new QuoteList();
  await (/^\s*</.test(text) ? readEcbXml(text, name, list) : readRateCsv(file, notation, list));
  const { quotes } = list;
  if (quotes.length === 0) throw new UserError(`${name} holds no rates.`, 'Is it the right file?');
  return quotes;
}

async function readWhole(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of (path === '-'
      ? process.stdin
      : createReadStream(path)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((length += chunk.length) > MAX_DOCUMENT_BYTES) break;
    }
  } catch (error) {
    throw new UserError(`Cannot read ${path}: ${describeError(error)}`, 'Name a file of rates.');
  }
  if (length <= MAX_DOCUMENT_BYTES) return Buffer.concat(chunks);
  throw new UserError(
    `${path} is over ${MAX_DOCUMENT_BYTES / 2 ** 20} MB.`,
    'Split it, by year say.',
  );
}
