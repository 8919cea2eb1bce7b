export type { ForeignKey, ListedColumn, ListedTable, MaskedColumn } from './interface/catalog';
export type { DayFigures, MappedTable, PostingTotal, Snapshot } from './interface/rows';
export type { CheckedTable, Privileges, Server } from './interface/server';
export type { Source } from './interface/source';
export type { FeedingSlots, Slot, StreamPosition } from './interface/stream';
export { sourceOf } from './source-of';
