import { authenticate } from '../auth/authenticate.js';
import type { Call, Operation } from '../call.js';
import { notImplemented, S3Error } from '../protocol/errors.js';
import { refuseUnsupported } from '../protocol/unsupported.js';
import { createBucket, deleteBucket, getBucketLocation, headBucket, listBuckets } from './buckets.js';
import { completeMultipartUpload } from './complete-upload.js';
import { COPY_SOURCE, copyObject, uploadPartCopy } from './copy.js';
import { deleteObject, deleteObjects } from './delete-objects.js';
import { getObject } from './get-object.js';
import { listObjects, listObjectVersions } from './list-objects.js';
import { getObjectAttributes } from './object-attributes.js';
import { checkVersion } from './objects.js';
import { listParts, uploadPart } from './parts.js';
import { postObject } from './post-object.js';
import { putObject } from './put-object.js';
import * as tagging from './tagging.js';
import { abortMultipartUpload, createMultipartUpload, listMultipartUploads } from './uploads.js';

const orCopy =
  (put: Operation, copy: Operation): Operation =>
  (call) =>
    (COPY_SOURCE in call.headers ? copy : put)(call);

const OPERATIONS: Record<string, Operation> = {
  'GET /': listBuckets,

  'PUT /bucket': createBucket,
  'HEAD /bucket': headBucket,
  'GET /bucket': listObjects,
  'POST /bucket': postObject,
  'DELETE /bucket': deleteBucket,
  'POST /bucket?delete': deleteObjects,
  'GET /bucket?location': getBucketLocation,
  'GET /bucket?uploads': listMultipartUploads,
  'GET /bucket?versions': listObjectVersions,
  'GET /bucket?tagging': tagging.getBucketTagging,
  'PUT /bucket?tagging': tagging.putBucketTagging,
  'DELETE /bucket?tagging': tagging.deleteBucketTagging,

  'PUT /bucket/key': orCopy(putObject, copyObject),
  'HEAD /bucket/key': getObject,
  'GET /bucket/key': getObject,
  'DELETE /bucket/key': deleteObject,
  'GET /bucket/key?attributes': getObjectAttributes,
  'GET /bucket/key?tagging': tagging.getObjectTagging,
  'PUT /bucket/key?tagging': tagging.putObjectTagging,
  'DELETE /bucket/key?tagging': tagging.deleteObjectTagging,
  'POST /bucket/key?uploads': createMultipartUpload,
  'PUT /bucket/key?uploadId': orCopy(uploadPart, uploadPartCopy),
  'GET /bucket/key?uploadId': listParts,
  'POST /bucket/key?uploadId': completeMultipartUpload,
  'DELETE /bucket/key?uploadId': abortMultipartUpload,
};

/** Parameters that clients send empty. Any other without a value names a sub-resource, known to us or not. */
const PARAMETER =
  /^(prefix|delimiter|marker|start-after|fetch-owner|partNumber|versionId|(x|max|response)-.*|.*-(marker|token|type))$/i;

function routeOf({ method, bucket, key, query }: Call): string {
  const resource = `${method} /${bucket && 'bucket'}${key && '/key'}`;
  for (const [name, value] of query) {
    if (value === '' && /^[a-z]/.test(name) && !PARAMETER.test(name)) return `${resource}?${name}`;
    if (name === 'uploadId' || `${resource}?${name}` in OPERATIONS) return `${resource}?${name}`;
  }
  return method === 'PUT' && query.has('partNumber') ? `${resource}?uploadId` : resource;
}

function refusal(route: string, { method }: Call): S3Error {
  if (method === 'OPTIONS') return notImplemented('CORS');
  return route.includes('?') ? notImplemented(route) : new S3Error('MethodNotAllowed', { Method: method });
}

/** Checks who asks and what for, and runs the operation. */
export const dispatch: Operation = (call) => {
  const route = routeOf(call);
  const operation = OPERATIONS[route];
  const isSignedElsewhere = operation === postObject || call.method === 'OPTIONS';
  if (!isSignedElsewhere) Object.assign(call, authenticate(call, call.account));
  if (!operation) throw refusal(route, call);
  if (operation !== createBucket && operation !== listBuckets) call.store.bucket(call.bucket);
  refuseUnsupported(call.headers);
  checkVersion(call.query.get('versionId'));
  return operation(call);
};
