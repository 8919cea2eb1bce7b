import { createRequire } from 'node:module';
import { decompress as decompressZstd } from 'fzstd';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import { decompressFrameSync } from 'lz4-napi';

const readOnly = (decompress: (bytes: Buffer) => Uint8Array) => () => ({
  decompress: (bytes: Buffer) => {
    const { buffer, byteOffset, length } = decompress(bytes);
    return Buffer.from(buffer, byteOffset, length);
  },
});

/** kafkajs knows gzip alone, and it is the producer that picks the codec. */
export function registerCodecs(): void {
  CompressionCodecs[CompressionTypes.LZ4] = readOnly(decompressFrameSync);
  CompressionCodecs[CompressionTypes.ZSTD] = readOnly(decompressZstd);
  CompressionCodecs[CompressionTypes.Snappy] = createRequire(__filename)(
    'kafkajs-snappy',
  ) as () => unknown;
}
