#include "settings/codec.h"

#include <fmt/format.h>

#include <cmath>

namespace weft {
namespace {

/// A bare number goes to the parser as text, so that the parser can say that its unit is missing.
const std::string& QuantityText(const Value& value, std::string_view what) {
  if (value.kind != Value::Kind::Integer && value.kind != Value::Kind::Real) {
    value.Expect(Value::Kind::Text, what);
  }
  return value.text;
}

}  // namespace

bool Codec<bool>::Read(const Value& value) {
  value.Expect(Value::Kind::Boolean, kName);
  return value.text == "true";
}

std::string Codec<bool>::Write(const bool& value) { return value ? "true" : "false"; }

uint64_t Codec<uint64_t>::Read(const Value& value) {
  constexpr double kLargestExact = 9e15;
  if (value.kind == Value::Kind::Real && value.real >= 0 && value.real < kLargestExact &&
      value.real == std::floor(value.real)) {
    return static_cast<uint64_t>(value.real);
  }
  value.Expect(Value::Kind::Integer, "a whole number");
  if (value.integer < 0) throw std::invalid_argument(value.text + " is negative");
  return static_cast<uint64_t>(value.integer);
}

std::string Codec<uint64_t>::Write(const uint64_t& value) { return fmt::to_string(value); }

double Codec<double>::Read(const Value& value) {
  if (value.kind == Value::Kind::Integer) return static_cast<double>(value.integer);
  value.Expect(Value::Kind::Real, "a number");
  if (!std::isfinite(value.real)) throw std::invalid_argument(value.text + " is not a finite number");
  return value.real;
}

std::string Codec<double>::Write(const double& value) { return fmt::to_string(value); }

std::string Codec<std::string>::Read(const Value& value) {
  if (!value.unquoted) value.Expect(Value::Kind::Text, "text in quotes");
  return value.text;
}

std::string Codec<std::string>::Write(const std::string& value) { return Quoted(value); }

Duration Codec<Duration>::Read(const Value& value) {
  const Duration time = ParseDuration(QuantityText(value, "a time such as \"10ms\""));
  if (time > kLongestTime) throw std::invalid_argument(Quoted(value.text) + " is past the limit of 30 days");
  return time;
}

std::string Codec<Duration>::Write(const Duration& value) { return Quoted(ToString(value)); }

Rate Codec<Rate>::Read(const Value& value) {
  const Rate rate = ParseRate(QuantityText(value, "a rate such as \"10Gbps\""));
  if (rate.bitsPerSecond == 0) throw std::invalid_argument("a rate must be above zero");
  if (kFastestRate < rate) throw std::invalid_argument(Quoted(value.text) + " is past the limit of 100Tbps");
  return rate;
}

std::string Codec<Rate>::Write(const Rate& value) { return Quoted(ToString(value)); }

Bytes Codec<Bytes>::Read(const Value& value) {
  return ParseBytes(QuantityText(value, "a size such as \"2MB\""));
}

std::string Codec<Bytes>::Write(const Bytes& value) { return Quoted(ToString(value)); }

QueueSize Codec<QueueSize>::Read(const Value& value) {
  const QueueSize size = ParseQueueSize(QuantityText(value, R"(a length such as "100p" or "150kB")"));
  if (size.amount == 0) throw std::invalid_argument("the length must be above zero");
  return size;
}

std::string Codec<QueueSize>::Write(const QueueSize& value) { return Quoted(ToString(value)); }

}  // namespace weft
