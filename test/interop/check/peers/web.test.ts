import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { need } from '../../../../scripts/need.js';
import { complaint } from '../../../check/peers/support.js';
import { failures, passes, withSteps } from '../../../check/support.js';
import { folderWith } from '../../../support/folder.js';
import { liveProcesses } from '../../../support/processes.js';

const PAGES = {
  '/': `<title>Shop</title>
    <form action="/found"><input name="q" value="old"></form>
    <select><option value="r">Red<option value="g">Green</select>
    <input type="file" onchange="out.textContent = this.files[0].name">
    <button id="ask" onclick="out.textContent = confirm('Sure?'); alert('Done')">Ask</button>
    <a id="open" target="_blank" href="/inner">Open</a>
    <iframe src="/inner"></iframe><p id="out"></p><p></p>`,
  '/found': '<title>Found</title>',
  '/inner': '<title>Inner</title><h1>Inside</h1>',
};

const site = createServer((request, response) =>
  response.setHeader('content-type', 'text/html').end(PAGES[request.url.split('?')[0]]),
);
let url;
let vars;
beforeAll(async () => {
  await once(site.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${site.address().port}/`;
  vars = {
    web: {
      driver: 'chrome',
      binaryPath: join(need('chromium'), 'chromium'),
      width: 640,
      height: 480,
      args: ['user-agent=tester'],
    },
  };
});
afterAll(() => void site.close());

const web = (action, ...assertions) => ({
  type: 'web',
  action,
  assertions: assertions.map((assertion) => `result.${assertion}`),
});

it('does every action in one browser, which ends with the case', async () => {
  const screenshot = join(folderWith(), 'page.png');
  const steps = [
    { ...web({ navigate: { url } }, 'title ShouldEqual Shop', `url ShouldEqual ${url}`), screenshot },
    web({ find: 'option' }, 'find ShouldEqual 2', 'text ShouldEqual Red'),
    web({ find: 'h1' }, 'find ShouldEqual 0'),
    web({ select: { find: 'select', text: 'Green' } }),
    web({ find: { selector: '//select', locator: 'XPATH' } }, 'value ShouldEqual g'),
    web({ uploadFile: { find: '[type=file]', files: ['cv.txt'] } }),
    web({ find: '#out' }, 'text ShouldEqual cv.txt'),
    ...Object.entries({ ConfirmPopup: true, CancelPopup: false }).flatMap(([answer, seen]) => [
      web({ click: { find: '#ask' } }),
      web({ [answer]: true }),
      web({ confirmPopup: true }, 'title ShouldEqual Shop'),
      web({ find: '#out' }, `text ShouldEqual ${seen}`),
    ]),
    web({ selectFrame: { find: 'iframe' } }),
    web({ find: 'h1' }, 'text ShouldEqual Inside'),
    web({ selectRootFrame: true }),
    web(
      {
        fill: [
          { find: '[name=q]', text: 'red hat' },
          { find: '[name=q]', key: 'ENTER' },
        ],
      },
      'title ShouldEqual Found',
      'url ShouldEndWith q=red+hat',
    ),
    web({ historyAction: 'back' }, 'title ShouldEqual Shop'),
    web({ historyAction: 'forward' }, 'title ShouldEqual Found'),
    web(
      { execute: { command: 'document.cookie = arguments[0]; return navigator.userAgent', args: ['a=1'] } },
      'value ShouldEqual tester',
    ),
    web({ historyAction: 'refresh' }),
    web({ execute: { command: 'return document.cookie' } }, 'value ShouldEqual a=1'),
    web({ navigate: { url, reset: true } }),
    web({ execute: { command: 'return document.cookie' } }, 'value ShouldBeEmpty'),
    web({ click: { find: '#open', wait: '10ms' } }),
    web({ nextWindow: true }, 'title ShouldEqual Inner'),
    web({ wait: '10ms' }, 'title ShouldEqual Inner'),
  ];
  await passes({ vars, ...withSteps(...steps) }, { files: { 'cv.txt': 'Hello' } });
  const png = readFileSync(screenshot);
  expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([640, 480]);
  expect(
    liveProcesses().filter(({ parent, command }) => parent === process.pid && /chromium/.test(command)),
  ).toEqual([]);
});

it('says what it could not do', async () => {
  const steps = [
    web({ navigate: { url } }, 'title ShouldEqual Other'),
    web({ click: { find: '#none', syncTimeout: '100ms' } }),
    web({ click: { find: 'title', syncTimeout: '100ms' } }),
    web({ selectFrame: { find: '#out' } }),
    web({ click: { find: '#ask' } }),
    web({ find: 'p' }),
  ];
  expect(await failures({ vars, ...withSteps(...steps) })).toEqual(
    [
      'ShouldEqual Other',
      'Nothing matched "#none" for 100ms.',
      '"title" was hidden, disabled or without that option for 100ms.',
      'That element is not a frame.',
      'A popup is open.',
    ].map((text) => expect.stringContaining(text)),
  );
});

it('says when there is no browser', async () => {
  const suite = { vars: { 'web.binaryPath': join(folderWith(), 'none') }, ...withSteps(web({ wait: 0 })) };
  expect(await failures(suite)).toEqual([
    expect.stringContaining('Cannot start the browser. Install Chromium'),
  ]);
  expect(await complaint(web({ jump: true }))).toContain('Expected an action, such as');
  expect(await complaint(web({ find: 'a', click: { find: 'a' } }))).toContain('A step takes one action.');
});
