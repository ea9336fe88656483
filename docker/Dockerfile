# Any Debian or Ubuntu whose python3 is 3.11 or later and whose default Java is 17 to 25.
ARG BASE=debian:bookworm-slim
FROM ${BASE}

# Java's packages expect the manual's folder, which slim images lack. Spark's scripts call ps.
RUN mkdir -p /usr/share/man/man1 \
    && apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        ca-certificates default-jre-headless libnss-wrapper procps python3 python3-venv tini \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home lexspark \
    && install -d -o lexspark -g lexspark /work \
    && python3 -m venv /opt/venv

ENV PATH=/opt/venv/bin:$PATH \
    PYSPARK_PYTHON=/opt/venv/bin/python \
    LANG=C.UTF-8

# The libraries come before the code, so that a change to the code does not install them again.
# Users cannot write bytecode here, so the imports write it, for just the modules that are used.
COPY pyproject.toml requirements.txt /opt/lexspark/
RUN --mount=type=bind,source=docker/wheels,target=/wheels \
    cd /opt/lexspark \
    && if ls /wheels/*.whl >/dev/null 2>&1; then export PIP_NO_INDEX=1 PIP_FIND_LINKS=/wheels; fi \
    && python -c 'import tomllib; p = tomllib.load(open("pyproject.toml", "rb")); \
print(*p["project"]["dependencies"], *p["build-system"]["requires"], sep="\n")' >needed.txt \
    && pip install --quiet --no-cache-dir --no-compile -c requirements.txt -r needed.txt \
    && python -c 'import gensim.models, jinja2, lemminflect, matplotlib.figure, numba, pandas, \
pyarrow.parquet, pydantic, pyspark.sql, pyspark.worker, rich.progress, sklearn.tree, textblob, typer'

COPY LICENSE README.md /opt/lexspark/
COPY conf /opt/lexspark/conf
COPY jobs /opt/lexspark/jobs
COPY lexspark /opt/lexspark/lexspark
COPY docker/entrypoint /usr/local/bin/entrypoint
# The files keep the checkout's modes, which a strict umask closes to other users.
RUN pip install --quiet --no-cache-dir --no-index --no-deps --no-build-isolation /opt/lexspark \
    && chmod -R a+rX /opt/lexspark /opt/venv/lib/python3*/site-packages/lexspark \
    && chmod 755 /usr/local/bin/entrypoint

USER 10001:10001
WORKDIR /work
ENTRYPOINT ["tini", "--", "entrypoint"]
CMD ["--help"]
