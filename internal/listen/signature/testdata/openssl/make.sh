#!/bin/sh
# Makes a root, a signer and a signature with no help from Go. The keys are thrown away.
set -eu
cd "$(dirname "$0")"
trap 'rm -f root.key signer.key' EXIT
openssl req -x509 -newkey rsa:2048 -nodes -days 36500 -subj '/O=Test/CN=Test root' -keyout root.key -out root.pem
openssl req -x509 -newkey rsa:2048 -nodes -days 36500 -subj '/O=Microsoft Corporation/CN=Test signer' -keyout signer.key -out signer.pem \
  -CA root.pem -CAkey root.key -addext basicConstraints=CA:FALSE -addext extendedKeyUsage=clientAuth
printf '{"EventName": "test-created"}' >body.json
openssl dgst -sha256 -sign signer.key body.json | openssl base64 -A >signature.txt
