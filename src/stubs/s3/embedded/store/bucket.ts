import sortedBtree from 'sorted-btree';
import { S3Error } from '../protocol/errors.js';
import { compareKeys, type Page, type PageQuery, pageOf } from './listing.js';
import type { BucketSettings, Change, Part, Piece, StoredObject, Upload } from './records.js';

export interface OpenUpload {
  upload: Upload;
  parts: Map<number, Part>;
}

/** A bucket's index, in memory. */
export class Bucket {
  readonly objects = new sortedBtree.default<string, StoredObject>(undefined, compareKeys);
  readonly uploads = new Map<string, OpenUpload>();
  bytes = 0;

  constructor(
    readonly name: string,
    public settings: BucketSettings,
  ) {}

  object(key: string): StoredObject {
    const object = this.objects.get(key);
    if (!object) throw new S3Error('NoSuchKey', { Key: key });
    return object;
  }

  upload(key: string, id: string): OpenUpload {
    const open = this.uploads.get(id);
    if (open?.upload.key !== key) throw new S3Error('NoSuchUpload', { UploadId: id });
    return open;
  }

  list(query: PageQuery<StoredObject>): Page<StoredObject> {
    return pageOf((key) => this.objects.values(key), query);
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
    for (const object of this.objects.values()) yield { op: 'putObject', bucket, object };
    for (const [uploadId, { upload, parts }] of this.uploads) {
      yield { op: 'putUpload', bucket, upload };
      for (const part of parts.values()) yield { op: 'putPart', bucket, uploadId, part };
    }
  }

  private put(object: StoredObject): Piece[] {
    const replaced = this.objects.get(object.key);
    this.objects.set(object.key, object);
    this.bytes += object.size - (replaced?.size ?? 0);
    const kept = new Set(object.pieces.map(({ blob }) => blob));
    const before = [...(replaced?.pieces ?? []), ...this.endUpload(object.uploadId ?? '')];
    return before.filter(({ blob }) => !kept.has(blob));
  }

  private remove(key: string): Piece[] {
    const object = this.objects.get(key);
    this.objects.delete(key);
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
