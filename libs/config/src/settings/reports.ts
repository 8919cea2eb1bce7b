import { group } from '../setting-types';

export const reportSettings = group({}).prefault({});
