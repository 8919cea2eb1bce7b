import { crc32 } from 'node:zlib';
import { UserError } from '@trueup/errors';
import { type UnzipFileInfo, unzipSync } from 'fflate';
import { MAX_DOCUMENT_BYTES } from './quote';

/** An archive starts with its first file or, if it is empty, with its end record. */
const SIGNATURES = ['PK\x03\x04', 'PK\x05\x06'];
const CENTRAL_HEADER = { signature: 'PK\x01\x02', flagsAt: 8, checksumAt: 16 };
const ENCRYPTED = 1;

/** The one file of a ZIP archive, as the ECB packs its CSV. Any other bytes come back as they are. */
export function unzip(bytes: Buffer, name: string): Buffer {
  if (!SIGNATURES.includes(bytes.toString('latin1', 0, 4))) return bytes;
  const refuse = (problem: string, advice: string) => new UserError(`${name} ${problem}.`, advice);
  const damaged = () =>
    refuse(
      'is a ZIP archive that is incomplete, damaged or packed in an unusual way',
      'Unpack it yourself, or download it again.',
    );
  const extract = (filter: (file: UnzipFileInfo) => boolean) => {
    try {
      return Object.values(unzipSync(bytes, { filter }));
    } catch {
      throw damaged();
    }
  };

  // fflate allocates the size that a file declares and never more, so that is checked first.
  const sizes: number[] = [];
  extract(({ originalSize }) => {
    sizes.push(originalSize);
    return false;
  });
  const [size] = sizes;
  if (size === undefined) throw refuse('is an empty ZIP archive', 'Is it the right file?');
  if (sizes.length > 1)
    throw refuse(
      'is a workbook, or a ZIP archive of several files',
      'Unpack it, or save it as CSV.',
    );
  if (size > MAX_DOCUMENT_BYTES)
    throw refuse(
      `holds a file of over ${MAX_DOCUMENT_BYTES / 2 ** 20} MB`,
      'Unpack it, and split it into smaller files.',
    );

  // fflate reads neither the flags nor the checksum, and silently cuts a file at its declared size.
  const headerAt = bytes.lastIndexOf(CENTRAL_HEADER.signature);
  if (headerAt < 0 || headerAt + CENTRAL_HEADER.checksumAt + 4 > bytes.length) throw damaged();
  if (bytes.readUInt16LE(headerAt + CENTRAL_HEADER.flagsAt) & ENCRYPTED)
    throw refuse('is an encrypted ZIP archive', 'Unpack it with its password.');
  const [file] = extract(() => true);
  if (!file || crc32(file) !== bytes.readUInt32LE(headerAt + CENTRAL_HEADER.checksumAt))
    throw damaged();
  return Buffer.from(file.buffer, file.byteOffset, file.length);
}
