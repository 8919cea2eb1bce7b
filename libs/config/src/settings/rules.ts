import { group } from '../setting-types';

export const ruleSettings = group({}).prefault({});
