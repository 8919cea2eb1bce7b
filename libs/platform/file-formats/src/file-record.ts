export const MAX_RECORD_BYTES = 8 * 1024 * 1024;

/** A row of a CSV file, or one value of a JSON file. */
export interface FileRecord {
  /** Where it starts, from 1. */
  line: number;
  /** As UTF-8, unless no encoding fits them. */
  bytes: Buffer;
  /** Why it cannot be read, to follow the words "The row". It never quotes the content. */
  problem?: string;
}

export const TOO_LARGE = `is over ${MAX_RECORD_BYTES} bytes`;
