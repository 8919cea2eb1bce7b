export { type Catalog, type ColumnReading, updateCatalog } from './catalog';
export { type Decoded, decodeMessages, type Router, tableNameOf } from './decode-messages';
export type { Place } from './envelope';
export { type Excerpt, type ExcerptedMessage, excerptOf } from './excerpt';
export {
  type AvroSchema,
  avroSchemaId,
  type AvroSchemas,
  MAX_MESSAGE_BYTES,
  MessageParser,
} from './message-parser';
export { type ReceivedMessage, type Stop, TableDecoder } from './table-decoder';
export { avroWireTypes } from './wire-type';
export { isObject, nestsDeeperThan, numberText, parseJson } from './json';
