import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Account } from '../../../../src/stubs/s3/embedded/auth/account.js';
import { authenticate } from '../../../../src/stubs/s3/embedded/auth/authenticate.js';
import { checkPolicy } from '../../../../src/stubs/s3/embedded/auth/post-policy.js';
import { SignatureChain } from '../../../../src/stubs/s3/embedded/auth/sigv4.js';
import { ChunkDecoder } from '../../../../src/stubs/s3/embedded/payload/aws-chunked.js';
import {
  ALGORITHMS,
  checksumOf,
  Digests,
  hexOf,
} from '../../../../src/stubs/s3/embedded/payload/checksums.js';
import { combineCrcs } from '../../../../src/stubs/s3/embedded/payload/crc.js';
import { S3Error } from '../../../../src/stubs/s3/embedded/protocol/errors.js';
import { parseRange } from '../../../../src/stubs/s3/embedded/protocol/range.js';
import { parseRequest } from '../../../../src/stubs/s3/embedded/protocol/request.js';
import { parseXml, xmlDocument } from '../../../../src/stubs/s3/embedded/protocol/xml.js';
import { Bucket } from '../../../../src/stubs/s3/embedded/store/bucket.js';

const bytes = fc.uint8Array({ maxLength: 300 }).map((array) => Buffer.from(array));
const madeOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 });

/** What `work` gives, or the code of its S3 error. Any other error fails the test. */
function orCode(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof S3Error)) throw error;
    return error.code;
  }
}

function decodeAll(decoder, wire, step = wire.length) {
  const data = [];
  for (let at = 0; at < wire.length; at += step) data.push(...decoder.decode(wire.subarray(at, at + step)));
  return { data: Buffer.concat(data), trailers: Object.fromEntries(decoder.finish()) };
}

describe('aws-chunked', () => {
  it('gives back the data, however the network cuts it', () => {
    const chunks = fc.array(bytes.filter(({ length }) => length > 0));
    fc.assert(
      fc.property(chunks, fc.integer({ min: 1, max: 50 }), (sent, step) => {
        const framed = sent.flatMap((chunk) => [`${chunk.length.toString(16)}\r\n`, chunk, '\r\n']);
        const wire = Buffer.concat(
          [...framed, '0\r\nName: value\r\n\r\n'].map((piece) => Buffer.from(piece)),
        );
        expect(decodeAll(new ChunkDecoder(), wire, step)).toEqual({
          data: Buffer.concat(sent),
          trailers: { name: 'value' },
        });
      }),
    );
  });

  it('meets anything else with an S3 error', () => {
    const wire = madeOf('0', '2', 'ff', '\r\n', '\n', ':', ';chunk-signature=', 'x');
    fc.assert(
      fc.property(wire, (text) => {
        const result = orCode(() => decodeAll(new ChunkDecoder(), Buffer.from(text)) && 'decoded');
        expect(['decoded', 'IncompleteBody', 'MalformedTrailerError']).toContain(result);
      }),
    );
  });

  it("accepts the example in AWS's reference, and no other trailer", () => {
    const account = new Account('', 'wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY');
    const claim = {
      timestamp: '20130524T000000Z',
      scope: '20130524/us-east-1/s3/aws4_request',
      signature: '106e2a8a18243abcf37539882f36619c00e2dfc72633413f02d3b74544bfeb8e',
    };
    const wire = [
      '10000;chunk-signature=b474d8862b1487a5145d686f57f013e54db672cee1c953b3010fb58501ef5aa2',
      'a'.repeat(65_536),
      '400;chunk-signature=1c1344b170168f8e65b41376b44b20fe354e373826ccbbe2c1d40a8cae51e5c7',
      'a'.repeat(1024),
      '0;chunk-signature=2ca2aba2005185cf7159c6277faf83795951dd77a3a99e6e65d5c9f85863f992',
      'x-amz-checksum-crc32c:sOO8/Q==',
      'x-amz-trailer-signature:d81f82fc3505edab99d459891051a732e8730629a2e4a59689829ca17fe2e435',
    ].join('\r\n');
    const decode = (text) =>
      decodeAll(new ChunkDecoder(new SignatureChain(account, claim)), Buffer.from(text));
    expect(checksumOf('CRC32C', decode(wire).data)).toBe('sOO8/Q==');
    expect(orCode(() => decode(wire.replace('sOO8', 'AAAA')))).toBe('SignatureDoesNotMatch');
  });
});

describe('checksums', () => {
  it.each([
    ['XXHASH64', 'ef46db3751d8e999'],
    ['XXHASH3', '2d06800538d394c2'],
    ['XXHASH128', '99aa06d3014798d86001c324468d497f'],
  ])('gives the published %s of no bytes', (algorithm, hex) => {
    expect(hexOf(checksumOf(algorithm, Buffer.alloc(0)))).toBe(hex);
  });

  it('keeps streams apart that take turns', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(bytes, bytes)), fc.constantFrom(...ALGORITHMS), (turns, algorithm) => {
        const streams = [new Digests([algorithm]), new Digests([algorithm])];
        for (const turn of turns) for (const index of [0, 1]) streams[index].update(turn[index]);
        const whole = Buffer.concat(turns.map(([first]) => first));
        expect(streams[0].finish()).toEqual({ [algorithm]: checksumOf(algorithm, whole) });
      }),
    );
  });

  it("combines the CRCs of parts into the whole's", () => {
    fc.assert(
      fc.property(fc.array(bytes), fc.constantFrom('CRC32', 'CRC32C', 'CRC64NVME'), (parts, crc) => {
        const described = parts.map((part) => ({ size: part.length, checksum: checksumOf(crc, part) }));
        expect(combineCrcs(crc, described)).toBe(checksumOf(crc, Buffer.concat(parts)));
      }),
    );
  });
});

it('reads a range as a slice that is within the object and not empty', () => {
  fc.assert(
    fc.property(
      madeOf('0', '1', '7', '-', ','),
      madeOf('', '0', '3', '99'),
      fc.nat(20),
      (first, last, size) => {
        const range = orCode(() => parseRange(`bytes=${first}-${last}`, size));
        if (typeof range !== 'object') expect([undefined, 'InvalidRange']).toContain(range);
        else expect(range.start >= 0 && range.start < range.end && range.end <= size).toBe(true);
      },
    ),
  );
});

it('finds any key in a request, unchanged', () => {
  const key = fc.oneof(fc.string({ unit: 'grapheme' }), madeOf('..', '/', '%', '+', '?', ' '));
  fc.assert(
    fc.property(key, (sent) => {
      const url = `/bucket/${encodeURIComponent(sent).replaceAll('%2F', '/')}?a=b`;
      expect(parseRequest({ url, headersDistinct: {} }, [])).toMatchObject({ bucket: 'bucket', key: sent });
    }),
  );
});

it('lets no made-up authorization in', () => {
  const now = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const credential = `Credential=key/${now.slice(0, 8)}/r/s3/aws4_request,`;
  const scheme = fc.constantFrom('AWS4-HMAC-SHA256 ', 'AWS ', '');
  const rest = madeOf(credential, 'SignedHeaders=x-amz-date,', 'Signature=a,', 'key:', 'é', ',', '=');
  fc.assert(
    fc.property(scheme, rest, fc.constantFrom(now, '99999999T999999Z', ''), (first, second, date) => {
      const headersDistinct = {
        authorization: [first + second],
        'x-amz-date': [date],
        'x-amz-content-sha256': ['a'],
      };
      const request = parseRequest({ url: '/', headersDistinct }, []);
      expect(orCode(() => authenticate(request, new Account('key', 'secret')))).toBeTypeOf('string');
    }),
  );
});

it("lets no policy pass a form's field that it does not name", () => {
  fc.assert(
    fc.property(fc.oneof(fc.jsonValue(), fc.array(fc.jsonValue())), (conditions) => {
      const policy = JSON.stringify({ expiration: '2100-01-01T00:00:00Z', conditions });
      const result = orCode(() => checkPolicy(policy, new Map([['unnamed', 'a']])));
      expect(['InvalidPolicyDocument', 'AccessDenied']).toContain(result);
    }),
  );
});

describe('XML', () => {
  it('reads back any text that it wrote', () => {
    fc.assert(
      fc.property(
        fc.oneof(fc.string({ unit: 'grapheme' }), madeOf('<', '&', ']]>', '\r', '\n', ' ', '"')),
        (Key) => {
          expect(parseXml(xmlDocument('Delete', { Key }), 'Delete').required('Key').text).toBe(Key);
        },
      ),
    );
  });

  it.each(['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', '<a>'.repeat(9) + '</a>'.repeat(9), '<b/>', '<a>'])(
    'refuses %s',
    (text) => {
      expect(orCode(() => parseXml(text, 'a'))).toBe('MalformedXML');
    },
  );
});

it('lists, page by page, what sorting all the keys by their UTF-8 bytes would', () => {
  const text = madeOf('a', 'b', '/', '\uff5e', '😀', '\u{10FFFF}');
  const query = fc.record({
    prefix: fc.constantFrom('', 'a', 'a/'),
    delimiter: fc.constantFrom('', '/', 'ab'),
    limit: fc.integer({ min: 1, max: 5 }),
  });
  const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
  fc.assert(
    fc.property(
      fc.array(text.filter(Boolean), { size: 'medium' }),
      query,
      (keys, { prefix, delimiter, limit }) => {
        const bucket = new Bucket('bucket', {});
        for (const key of keys) bucket.apply({ op: 'putObject', object: { key, size: 0, pieces: [] } });
        const listed = [];
        for (let after = ''; after !== undefined; ) {
          const page = bucket.list({ prefix, delimiter, limit, after });
          listed.push(...[...page.items.map(({ key }) => key), ...page.prefixes].sort(byBytes));
          after = page.next;
        }
        const rolledUp = (key) => {
          const at = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
          return at < 0 ? key : key.slice(0, at + delimiter.length);
        };
        expect(listed).toEqual(
          [...new Set(keys.filter((key) => key.startsWith(prefix)).map(rolledUp))].sort(byBytes),
        );
      },
    ),
  );
});
