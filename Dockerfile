FROM python:3.11-slim
ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 RAILRISK_DATA_DIR=/data NUMBA_CACHE_DIR=/data/numba
COPY requirements.lock /source/
RUN pip install --no-deps -r /source/requirements.lock
COPY . /source
RUN pip install --no-deps /source \
    && useradd --system --uid 10001 --create-home railrisk \
    && install -d -o railrisk -m 700 /data
USER railrisk
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["railrisk"]
CMD ["run", "web", "--bind", "0.0.0.0:8000"]
