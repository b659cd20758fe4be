"""Confluent's Python client, as a peer of the embedded broker and its schema registry. Each command prints JSON.

client   Uses the registry's API, and prints the answers.
produce  Writes one order to each of the topics avro, protobuf and json.
consume  Prints the first message of each of the topics that follow, whose names start with their format.
"""

import json
import sys
from datetime import date, datetime, timezone
from decimal import Decimal

from confluent_kafka import Consumer, Producer, TopicPartition
from confluent_kafka.schema_registry import Schema, SchemaReference, SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
from confluent_kafka.schema_registry.error import SchemaRegistryError
from confluent_kafka.schema_registry.json_schema import JSONDeserializer, JSONSerializer
from confluent_kafka.schema_registry.protobuf import ProtobufDeserializer, ProtobufSerializer
from confluent_kafka.serialization import MessageField, SerializationContext
from google.protobuf import descriptor_pb2, descriptor_pool, json_format, message_factory, text_format, timestamp_pb2

command, broker, address, *topics = sys.argv[1:]
registry = SchemaRegistryClient({"url": address})

ID = 9007199254740993
AT = datetime(2026, 3, 4, 5, 6, 7, 89000, timezone.utc)


def record(name, /, **fields):
    return json.dumps({"type": "record", "name": name, "fields": [{"name": key, **rest} for key, rest in fields.items()]})


def avro_order():
    registry.register_schema("customer", Schema(record("Customer", name={"type": "string"}), "AVRO"))
    text = record(
        "Order",
        id={"type": "long"},
        customer={"type": "Customer"},
        note={"type": ["null", "string"]},
        price={"type": {"type": "bytes", "logicalType": "decimal", "precision": 9, "scale": 2}},
        day={"type": {"type": "int", "logicalType": "date"}},
        at={"type": {"type": "long", "logicalType": "timestamp-millis"}},
    )
    return Schema(text, "AVRO", [SchemaReference("Customer", "customer", 1)])


def json_order():
    customer = {"type": "object", "properties": {"name": {"type": "string"}}, "required": ["name"]}
    registry.register_schema("customer.json", Schema(json.dumps(customer), "JSON"))
    order = {"title": "Order", "type": "object", "properties": {"id": {"type": "integer"}, "customer": {"$ref": "customer.json"}}}
    return Schema(json.dumps(order), "JSON", [SchemaReference("customer.json", "customer.json", 1)])


# What protoc makes of two files. The order is not its file's first message, and has a map before a nested message.
PROTO_FILES = [
    """name: "customer.proto" package: "shop" syntax: "proto3"
    message_type { name: "Customer" field { name: "name" number: 1 type: TYPE_STRING } }""",
    """name: "order.proto" package: "shop" syntax: "proto3"
    dependency: ["customer.proto", "google/protobuf/timestamp.proto"]
    message_type { name: "Unused" }
    message_type {
      name: "Order"
      field { name: "id" number: 1 type: TYPE_INT64 }
      field { name: "customer" number: 2 type: TYPE_MESSAGE type_name: ".shop.Customer" }
      field { name: "counts" number: 3 label: LABEL_REPEATED type: TYPE_MESSAGE type_name: ".shop.Order.CountsEntry" }
      field { name: "lines" number: 4 label: LABEL_REPEATED type: TYPE_MESSAGE type_name: ".shop.Order.Line" }
      field { name: "state" number: 5 type: TYPE_ENUM type_name: ".shop.State" }
      field { name: "at" number: 6 type: TYPE_MESSAGE type_name: ".google.protobuf.Timestamp" }
      nested_type {
        name: "CountsEntry" options { map_entry: true }
        field { name: "key" number: 1 type: TYPE_STRING } field { name: "value" number: 2 type: TYPE_INT32 }
      }
      nested_type { name: "Line" field { name: "sizes" number: 1 label: LABEL_REPEATED type: TYPE_SINT32 } }
    }
    enum_type { name: "State" value { name: "NEW" number: 0 } value { name: "PAID" number: 1 } }""",
]


def protobuf_order():
    pool = descriptor_pool.DescriptorPool()
    pool.AddSerializedFile(timestamp_pb2.DESCRIPTOR.serialized_pb)
    for text in PROTO_FILES:
        pool.Add(text_format.Parse(text, descriptor_pb2.FileDescriptorProto()))
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("shop.Order"))


def code_of(call, *arguments):
    try:
        return call(*arguments)
    except SchemaRegistryError as error:
        return error.error_code


def client():
    first = Schema(record("R", a={"type": "int"}), "AVRO")
    second = Schema(record("R", a={"type": "long"}, b={"type": "int", "default": 0}), "AVRO")
    return {
        "ids": [registry.register_schema("a/b", each) for each in (first, second)],
        "found": registry.lookup_schema("a/b", first).version,
        "latest": json.loads(registry.get_latest_version("a/b").schema.schema_str) == json.loads(second.schema_str),
        "subjects": registry.get_subjects(),
        "backward": registry.test_compatibility("a/b", first),
        "level": [registry.set_compatibility("a/b", "forward"), registry.get_compatibility("a/b")],
        "forward": registry.test_compatibility("a/b", first),
        "refused": code_of(registry.register_schema, "a/b", Schema('"string"', "AVRO")),
        "unknown": code_of(registry.get_schema, 99),
        "deleted": [registry.delete_version("a/b", 1), registry.get_versions("a/b"), registry.delete_subject("a/b")],
        "gone": [registry.delete_subject("a/b", permanent=True), code_of(registry.get_versions, "a/b")],
    }


def produce():
    order = {"id": ID, "customer": {"name": "李雷"}}
    Order = protobuf_order()
    messages = {
        "avro": (
            AvroSerializer(registry, avro_order()),
            {**order, "note": "gift", "price": Decimal("-1250.50"), "day": date(2026, 3, 4), "at": AT},
        ),
        "protobuf": (
            ProtobufSerializer(Order, registry),
            Order(**order, counts={"tea": 2}, lines=[{"sizes": [-1, 2]}], state="PAID", at=AT),
        ),
        "json": (JSONSerializer(json_order(), registry), order),
    }
    producer = Producer({"bootstrap.servers": broker, "enable.metrics.push": False})
    for topic, (serialize, value) in messages.items():
        producer.produce(topic, serialize(value, SerializationContext(topic, MessageField.VALUE)))
    return {"unsent": producer.flush(30)}


def consume():
    read_protobuf = ProtobufDeserializer(protobuf_order(), {}, registry)
    readers = {
        "avro": AvroDeserializer(registry),
        "protobuf": lambda *given: json_format.MessageToDict(read_protobuf(*given)),
        "json": JSONDeserializer(None, schema_registry_client=registry),
    }
    consumer = Consumer({"bootstrap.servers": broker, "group.id": "python", "enable.metrics.push": False})
    consumer.assign([TopicPartition(topic, 0, 0) for topic in topics])
    values = {}
    for message in consumer.consume(len(topics), 30):
        topic = message.topic()
        value = readers[topic.split("-")[0]](message.value(), SerializationContext(topic, MessageField.VALUE))
        values[topic] = {**value, "id": str(value["id"])}
    consumer.close()
    return values


print(json.dumps({"client": client, "produce": produce, "consume": consume}[command](), default=str))
