import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  NoSuchKey,
  NotFound,
  PutObjectCommand,
  S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import type { Config } from '@trueup/config';
import type { Fence, FileStore } from './file-store';

const NOT_IMPLEMENTED = 501;

const ignore = () => undefined;

function undefinedIfAbsent(error: unknown): undefined {
  if (!(error instanceof NoSuchKey || error instanceof NotFound)) throw error;
}

/** Credentials, region and endpoint come from the standard AWS variables. */
function createClient(): S3Client {
  const { AWS_ENDPOINT_URL, AWS_ENDPOINT_URL_S3, AWS_REGION, AWS_DEFAULT_REGION, AWS_PROFILE } =
    process.env;
  // Its notice about later releases on Node 20 would land among the JSON logs, and ours is pinned.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return new S3Client({
    region: AWS_REGION || AWS_DEFAULT_REGION || (AWS_PROFILE ? undefined : 'us-east-1'),
    forcePathStyle: Boolean(AWS_ENDPOINT_URL_S3 || AWS_ENDPOINT_URL),
    // Many compatible servers refuse the newer checksums, and all take an MD5.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
    // It would print among our logs what it also throws.
    logger: { debug: ignore, info: ignore, warn: ignore, error: ignore },
  });
}

export class S3Store implements FileStore {
  private readonly client = createClient();
  private readonly bucket: string;
  private readonly prefix: string[];

  constructor(
    url: string,
    private readonly settings: Config['lake'],
  ) {
    const [bucket = '', ...prefix] = url.slice('s3://'.length).split('/').filter(Boolean);
    [this.bucket, this.prefix] = [bucket, prefix];
  }

  async read(path: string): Promise<string | undefined> {
    const found = await this.client
      .send(new GetObjectCommand(this.at(path)))
      .catch(undefinedIfAbsent);
    return found?.Body?.transformToString();
  }

  async holdsAnythingIn(folder: string): Promise<boolean> {
    const { Bucket, Key } = this.at(folder);
    const listing = new ListObjectsV2Command({ Bucket, Prefix: `${Key}/`, MaxKeys: 2 });
    const { Contents: objects = [] } = await this.client.send(listing);
    // A console makes an empty object to stand for a folder.
    return objects.some(({ Size: size }) => size !== 0);
  }

  /** The write holds only if the object is still as it was before the fence. */
  async put(path: string, localFile: string, fence: Fence): Promise<void> {
    const old = await this.client
      .send(new HeadObjectCommand(this.at(path)))
      .catch(undefinedIfAbsent);
    await fence();
    try {
      await this.upload(path, localFile, old ? { IfMatch: old.ETag } : { IfNoneMatch: '*' });
    } catch (error) {
      const status =
        error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
      if (status !== NOT_IMPLEMENTED) throw error;
      await fence();
      await this.upload(path, localFile, {});
    }
  }

  async remove(path: string): Promise<void> {
    await this.client.send(new DeleteObjectCommand(this.at(path)));
  }

  /** An upload that was cut short leaves nothing. */
  takeOver(): Promise<void> {
    return Promise.resolve();
  }

  close(): void {
    this.client.destroy();
  }

  private at(path: string) {
    return { Bucket: this.bucket, Key: [...this.prefix, path].join('/') };
  }

  private async upload(path: string, localFile: string, condition: object): Promise<void> {
    const md5 = createHash('md5');
    await pipeline(createReadStream(localFile), md5);
    const { size } = await stat(localFile);
    const body = createReadStream(localFile);
    const upload = new PutObjectCommand({
      ...this.at(path),
      ...condition,
      Body: body,
      ContentLength: size,
      ContentMD5: md5.digest('base64'),
      ServerSideEncryption: this.settings.encryption,
      SSEKMSKeyId: this.settings.kms_key,
    });
    await this.client.send(upload).finally(() => body.destroy());
  }
}
