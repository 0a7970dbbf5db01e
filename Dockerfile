# Any image with Python 3.11 or later as python3, and its venv module.
ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS build
RUN python3 -m venv /opt/fishmort
WORKDIR /source
COPY requirements.txt .
RUN /opt/fishmort/bin/pip install --no-cache-dir -r requirements.txt
COPY pyproject.toml README.md ./
COPY app app
RUN /opt/fishmort/bin/pip install --no-cache-dir --no-deps .

FROM ${BASE_IMAGE}
RUN useradd --uid 10001 --create-home fishmort && install -d -o fishmort -g fishmort /data
COPY --from=build /opt/fishmort /opt/fishmort
ENV PATH=/opt/fishmort/bin:$PATH FISHMORT_DATA_DIR=/data
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python3", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=4); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
ENTRYPOINT ["fishmort"]
CMD ["serve", "--host", "0.0.0.0"]
