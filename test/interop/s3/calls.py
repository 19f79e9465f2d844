"""Makes the same boto3 calls on whichever store AWS_* names, and prints what each gave as JSON."""

import base64
import io
import json

import boto3
import urllib3
from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from botocore.exceptions import ClientError

MIB = 1024**2
B = {"Bucket": "boto"}
HELLO = {**B, "Key": "hello"}
ODD_KEYS = ["odd/a b", "odd/a+b", "odd/100%25", "odd/é", "odd/<&>"]

s3 = boto3.client("s3", config=Config(retries={"total_max_attempts": 1}))
v4 = boto3.client("s3", config=Config(signature_version="s3v4"))
v2 = boto3.client("s3", config=Config(signature_version="s3"))
http = urllib3.PoolManager(retries=False)
results = {}


def record(name, call):
    try:
        answer = call()
        results[name] = answer["ResponseMetadata"]["HTTPStatusCode"] if isinstance(answer, dict) else answer
    except ClientError as error:
        results[name] = f"{error.response['ResponseMetadata']['HTTPStatusCode']} {error.response['Error']['Code']}"


def read(client=s3, **object):
    return client.get_object(**object)["Body"].read().decode()


def pages(operation, **query):
    found = s3.get_paginator(operation).paginate(**B, **query, PaginationConfig={"PageSize": 2})
    return [[entry.get("Key") or entry["Prefix"] for entry in page.get("Contents", []) + page.get("CommonPrefixes", [])] for page in found]


def presigned(client):
    object = {**B, "Key": "signed/a b"}
    url = client.generate_presigned_url("put_object", {**object, "ContentType": "a/b"})
    sent = http.request("PUT", url, body="signed", headers={"Content-Type": "a/b"})
    changed = http.request("PUT", url, body="forged", headers={"Content-Type": "a/c"})
    late = http.request("GET", client.generate_presigned_url("get_object", object, ExpiresIn=-1 if client is v2 else 0))
    got = http.request("GET", client.generate_presigned_url("get_object", {**object, "ResponseContentType": "c/d"}))
    return [sent.status, changed.status, late.status, got.data.decode(), got.headers["Content-Type"]]


def form(client):
    status = {"success_action_status": "201"}
    post = client.generate_presigned_post("boto", "form/${filename}", Fields=dict(status), Conditions=[status])
    answer = http.request("POST", post["url"], fields={**post["fields"], "file": ("a.txt", b"posted")})
    return [answer.status, read(**B, Key="form/a.txt")]


def managed_transfer():
    body, back = bytes(range(256)) * (11 * MIB // 256), io.BytesIO()
    config = TransferConfig(multipart_threshold=5 * MIB, multipart_chunksize=5 * MIB)
    s3.upload_fileobj(io.BytesIO(body), "boto", "large", Config=config)
    s3.copy({**B, "Key": "large"}, "boto", "large-copy", Config=config)
    s3.download_fileobj("boto", "large-copy", back, Config=config)
    return [back.getvalue() == body, s3.head_object(**B, Key="large-copy")["ETag"]]


def complete(order):
    upload = {**B, "Key": "parts"}
    upload["UploadId"] = s3.create_multipart_upload(**upload)["UploadId"]
    parts = [{"PartNumber": n, "ETag": s3.upload_part(**upload, PartNumber=n, Body=b"a")["ETag"]} for n in order]
    return s3.complete_multipart_upload(**upload, MultipartUpload={"Parts": parts})


record("make a bucket", lambda: s3.create_bucket(**B))
record("make it again", lambda: s3.create_bucket(**B))
record("put", lambda: s3.put_object(**HELLO, Body=b"hello\n", Metadata={"a": "b"}, Tagging="c=d")["ChecksumCRC32"])
record("put nothing", lambda: s3.put_object(**B, Key="empty", Body=io.BytesIO())["ETag"])
record("put into no bucket", lambda: s3.put_object(Bucket="absent", Key="a", Body=b"a"))
record("put with a wrong CRC32", lambda: s3.put_object(**B, Key="bad", Body=b"a", ChecksumCRC32="AAAAAA=="))
record("put with a wrong MD5", lambda: s3.put_object(**B, Key="bad", Body=b"a", ContentMD5=base64.b64encode(bytes(16)).decode()))
record("put if absent", lambda: s3.put_object(**HELLO, Body=b"a", IfNoneMatch="*"))
record("get", lambda: read(**HELLO))
record("get with signature 2", lambda: read(v2, **HELLO))
record("list with signature 2", lambda: v2.list_objects(**B))
record("get no key", lambda: read(**B, Key="bad"))
record("get a range", lambda: read(**HELLO, Range="bytes=1-2"))
record("get a malformed range", lambda: read(**HELLO, Range="bytes=x"))
record("get past the end", lambda: read(**HELLO, Range="bytes=6-"))
record("get if it matches", lambda: read(**HELLO, IfMatch='"other"'))
record("get if it changed", lambda: read(**HELLO, IfModifiedSince=s3.head_object(**HELLO)["LastModified"]))
record("copy", lambda: s3.copy_object(**B, Key="copy", CopySource=HELLO)["CopyObjectResult"]["ETag"])
record("copy's metadata", lambda: list(s3.head_object(**B, Key="copy")["Metadata"].items()))
record("copy's tags", lambda: s3.get_object_tagging(**B, Key="copy")["TagSet"])
record("copy onto itself", lambda: s3.copy_object(**HELLO, CopySource=HELLO))
for key in ODD_KEYS:
    s3.put_object(**B, Key=key, Body=b"a")
for operation in ["list_objects", "list_objects_v2"]:
    record(f"{operation} of odd keys", lambda: pages(operation, Prefix="odd/"))
    record(f"{operation} by folder", lambda: pages(operation, Delimiter="/"))
record("versions", lambda: [v["VersionId"] for v in s3.list_object_versions(**B, Prefix="hello")["Versions"]])
record("delete many", lambda: len(s3.delete_objects(**B, Delete={"Objects": [{"Key": k} for k in ODD_KEYS]})["Deleted"]))
for name, client in {"2": v2, "4": v4}.items():
    record(f"presign with signature {name}", lambda: presigned(client))
    record(f"post a form with signature {name}", lambda: form(client))
record("transfer in parts", managed_transfer)
record("complete with small parts", lambda: complete([1, 2]))
record("complete out of order", lambda: complete([2, 1]))
record("list the parts of no upload", lambda: s3.list_parts(**HELLO, UploadId="absent"))
record("delete a full bucket", lambda: s3.delete_bucket(**B))
print(json.dumps(results))
