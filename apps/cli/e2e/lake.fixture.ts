import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { eventually, ledgerLines, Neighbour, type TestPipeline } from '@trueup/testing';

/** Starts moto with one bucket, and points the pipeline's processes at it and at nothing else. */
export async function startS3(pipeline: TestPipeline, bucket: string): Promise<Neighbour> {
  const moto = await Neighbour.start('moto_server', (port) => [
    '-H',
    '127.0.0.1',
    '-p',
    String(port),
  ]);
  const endpoint = `http://127.0.0.1:${moto.port}`;
  Object.assign(pipeline.env, {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: 'made-up',
    AWS_SECRET_ACCESS_KEY: 'made-up',
    AWS_SESSION_TOKEN: undefined,
    AWS_PROFILE: undefined,
    AWS_CONFIG_FILE: join(pipeline.dir, 'none'),
    AWS_SHARED_CREDENTIALS_FILE: join(pipeline.dir, 'none'),
    AWS_EC2_METADATA_DISABLED: 'true',
  });
  await fetch(`${endpoint}/${bucket}`, { method: 'PUT' });
  return moto;
}

/** Runs the archiver on a new lake, and kills it as soon as `isMidway`, a query, gives a row. */
export async function killArchiverWhen(pipeline: TestPipeline, isMidway: string): Promise<void> {
  const archiver = pipeline.spawn('run', 'archiver');
  await eventually(async () => {
    if ((await ledgerLines(pipeline, isMidway)).length === 0)
      throw new Error(archiver.stdout + archiver.stderr);
  });
  await archiver.stop('SIGKILL');
}

/** What pyarrow makes of the lake. */
export async function sumLake({ env }: TestPipeline): Promise<unknown> {
  const script = [join(__dirname, 'sum-lake.py'), env.TRUEUP_LAKE_URL ?? ''];
  const options = { env: { PATH: process.env.PATH, ...env }, maxBuffer: 2 ** 26 };
  return JSON.parse((await promisify(execFile)('python3', script, options)).stdout);
}
