import { MessageChannel } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { connect, threadPort } from '../../../server/protocol/channel';
import { reportPage } from '../../../server/protocol/report-page';
import { thinCurve } from '../../../server/protocol/thinning';

const times = Float64Array.from({ length: 1e6 }, (_, row) => row);

test('a million points thin to a few thousand that keep peaks, events and both ends', () => {
  const [at, values] = [times.slice(), times.map((time) => 10 * Math.sin(time))];
  [values[123_456], values[654_321]] = [99, -99];
  [at[500_201], values[500_200], values[500_201]] = [500_200, 1, 2];
  const { x, y } = thinCurve(at, values, 1000);
  expect(x.length).toBeLessThan(6000);
  expect([Math.min(...y), Math.max(...y), x[0], x.at(-1)]).toEqual([-99, 99, 0, 999_999]);
  expect([...y.filter((_, row) => x[row] === 500_200)]).toEqual([1, 2]);
});

test('a narrow window gives every row in it, and one on each side', () => {
  expect([...thinCurve(times, times, 1000, [10.5, 13]).x]).toEqual([10, 11, 12, 13, 14]);
});

test('text in a report cannot end its element', () => {
  const page = reportPage({ title: '</title></script><script>', charts: [] }, { script: '', style: '' });
  expect(page.match(/<\/(script|title)>/g)).toHaveLength(3);
});

test('a channel carries results and failures, and fails waiting calls when it closes', async () => {
  const { port1, port2 } = new MessageChannel();
  connect(threadPort(port1), {
    double: (value) => 2 * value,
    refuse: () => Promise.reject(new Error('No.')),
    hang: () => new Promise(() => undefined),
  });
  const { remote, close } = connect(threadPort(port2), {});
  expect(await remote.double(4)).toBe(8);
  await expect(remote.refuse()).rejects.toThrow('No.');
  await expect(remote.constructor()).rejects.toThrow('no request');
  const waiting = remote.hang();
  close(new Error('Gone.'));
  await expect(waiting).rejects.toThrow('Gone.');
  port1.close();
});
