export { AMENDMENTS, ENRICHER, eraseEnrichment, restateEnrichment } from './amend-entries';
export { enrichHistory } from './enrich-history';
export { enricher } from './enricher';
