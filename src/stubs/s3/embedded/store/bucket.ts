import { OrderedMap } from '@js-sdsl/ordered-map';
import { S3Error } from '../protocol/errors.js';
import { compareKeys, type Page, type PageQuery, pageOf } from './listing.js';
import type { BucketSettings, Change, Part, Piece, StoredObject, Upload } from './records.js';

export interface OpenUpload {
  upload: Upload;
  parts: Map<number, Part>;
}

/** A bucket's index, in memory. */
export class Bucket {
  private readonly objects = new OrderedMap<string, StoredObject>([], compareKeys);
  readonly uploads = new Map<string, OpenUpload>();
  bytes = 0;

  constructor(
    readonly name: string,
    public settings: BucketSettings,
  ) {}

  get objectCount(): number {
    return this.objects.size();
  }

  find(key: string): StoredObject | undefined {
    return this.objects.getElementByKey(key);
  }

  object(key: string): StoredObject {
    const object = this.find(key);
    if (!object) throw new S3Error('NoSuchKey', { Key: key });
    return object;
  }

  upload(key: string, id: string): OpenUpload {
    const open = this.uploads.get(id);
    if (open?.upload.key !== key) throw new S3Error('NoSuchUpload', { UploadId: id });
    return open;
  }

  list(query: PageQuery<StoredObject>): Page<StoredObject> {
    return pageOf((key) => this.objectsFrom(key), query);
  }

  /** Gives the pieces that nothing refers to any more. */
  apply(change: Change): Piece[] {
    switch (change.op) {
      case 'putBucket':
        this.settings = change.settings;
        return [];
      case 'deleteBucket':
        return [...this.uploads.keys()].flatMap((id) => this.endUpload(id));
      case 'putObject':
        return this.put(change.object);
      case 'deleteObject':
        return this.remove(change.key);
      case 'putUpload':
        this.uploads.set(change.upload.id, { upload: change.upload, parts: new Map() });
        return [];
      case 'putPart':
        return this.putPart(change.uploadId, change.part);
      case 'deleteUpload':
        return this.endUpload(change.uploadId);
    }
  }

  /** The fewest changes that build this bucket. */
  *changes(): Generator<Change> {
    const bucket = this.name;
    yield { op: 'putBucket', bucket, settings: this.settings };
    for (const object of this.objectsFrom('')) yield { op: 'putObject', bucket, object };
    for (const [uploadId, { upload, parts }] of this.uploads) {
      yield { op: 'putUpload', bucket, upload };
      for (const part of parts.values()) yield { op: 'putPart', bucket, uploadId, part };
    }
  }

  private *objectsFrom(key: string): Generator<StoredObject> {
    const end = this.objects.end();
    for (const at = this.objects.lowerBound(key); !at.equals(end); at.next()) yield at.pointer[1];
  }

  private put(object: StoredObject): Piece[] {
    const replaced = this.find(object.key);
    this.objects.setElement(object.key, object);
    this.bytes += object.size - (replaced?.size ?? 0);
    const kept = new Set(object.pieces.map(({ blob }) => blob));
    const before = [...(replaced?.pieces ?? []), ...this.endUpload(object.uploadId ?? '')];
    return before.filter(({ blob }) => !kept.has(blob));
  }

  private remove(key: string): Piece[] {
    const object = this.find(key);
    this.objects.eraseElementByKey(key);
    this.bytes -= object?.size ?? 0;
    return object?.pieces ?? [];
  }

  private putPart(uploadId: string, part: Part): Piece[] {
    const parts = this.uploads.get(uploadId)?.parts;
    const replaced = parts?.get(part.number);
    parts?.set(part.number, part);
    return replaced ? [replaced] : [];
  }

  private endUpload(id: string): Piece[] {
    const parts = this.uploads.get(id)?.parts.values() ?? [];
    this.uploads.delete(id);
    return [...parts];
  }
}
