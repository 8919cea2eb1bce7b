import { group, oneOf, wholeNumber } from '../setting-types';
import { flag } from './flag';
import { matching } from './matching';

export const lakeSettings = group({
  decimals: wholeNumber(0, 34).default(18),
  merchant_folders: flag.prefault('true'),
  encryption: oneOf(['AES256', 'aws:kms']).optional(),
  kms_key: matching(/^[\w:/.-]{1,2048}$/, "a KMS key's id, alias or ARN").optional(),
})
  .refine(
    ({ encryption, kms_key: key }) => key === undefined || encryption === 'aws:kms',
    'names a kms_key, so it needs "encryption: aws:kms".',
  )
  .prefault({});
