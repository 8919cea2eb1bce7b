import { inflateRawSync } from 'node:zlib';
import { UserError } from '@trueup/errors';
import { MAX_DOCUMENT_BYTES } from './quote';

const FILE_MARK = Buffer.from('PK\x03\x04');
const END_MARK = Buffer.from('PK\x05\x06');
const STORED = 0;

/** The one file of a zip archive, as the ECB packs its CSV. Any other bytes come back as they are. */
export function unzip(bytes: Buffer, name: string): Buffer {
  if (!bytes.subarray(0, 4).equals(FILE_MARK)) return bytes;
  try {
    // The offsets are those of the format's end record, central header and local header.
    const end = bytes.subarray(bytes.lastIndexOf(END_MARK));
    if (end.readUInt16LE(10) === 1) {
      const central = bytes.subarray(end.readUInt32LE(16));
      const start = 30 + bytes.readUInt16LE(26) + bytes.readUInt16LE(28);
      const packed = bytes.subarray(start, start + central.readUInt32LE(20));
      if (central.readUInt16LE(10) === STORED) return packed;
      return inflateRawSync(packed, { maxOutputLength: MAX_DOCUMENT_BYTES });
    }
  } catch {
    // Damaged or too large. The advice is the same.
  }
  throw new UserError(
    `${name} is a workbook, or a zip archive that is not one whole file of up to ${MAX_DOCUMENT_BYTES / 2 ** 20} MB.`,
    'Unpack it, or save it as CSV.',
  );
}
