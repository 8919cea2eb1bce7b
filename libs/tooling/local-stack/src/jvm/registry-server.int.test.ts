import { randomUUID } from 'node:crypto';
import { sendJson } from '@trueup/http';
import { stackSetting } from '@trueup/testing';

test('schemas that are registered at once each get an id of their own', async () => {
  const register = async () => {
    const name = `r${randomUUID().replaceAll('-', '')}`;
    const schema = JSON.stringify({ type: 'record', name, fields: [] });
    const url = `${stackSetting('TRUEUP_SCHEMA_REGISTRY_URL')}/subjects/${name}/versions`;
    const { status, body } = await sendJson('POST', url, JSON.stringify({ schema }));
    expect({ status, body }).toMatchObject({ status: 200 });
    return JSON.parse(body).id;
  };
  const ids = await Promise.all(Array.from({ length: 20 }, register));
  expect(new Set(ids).size).toBe(20);
});
