export { type Catalog, type ColumnReading, updateCatalog } from './catalog';
export { type Decoded, decodeMessages, type Router, tableNameOf } from './decode-messages';
export type { Place } from './envelope';
export type { Excerpt, ExcerptedMessage } from './excerpt';
export { excerptOf } from './excerpt-of';
export { isObject, nestsDeeperThan, numberText, parseJson } from './json';
export { type AvroSchema, avroSchemaId, MAX_MESSAGE_BYTES, MessageParser } from './message-parser';
export { type ReceivedMessage, TableDecoder } from './table-decoder';
export { avroWireTypes } from './wire-type';
