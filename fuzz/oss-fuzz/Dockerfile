# Build with the repository's root as the context. In the OSS-Fuzz repository, replace COPY with a git clone.
FROM gcr.io/oss-fuzz-base/base-builder-javascript
RUN apt-get update && apt-get install -y zip
COPY . $SRC/wirepac
COPY fuzz/oss-fuzz/build.sh $SRC/
WORKDIR $SRC/wirepac
