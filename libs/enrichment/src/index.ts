export { ENRICHER, eraseEnrichment, followMapping } from './amend-entries';
export { enrichHistory } from './enrich-history';
export { enricher } from './enricher';
