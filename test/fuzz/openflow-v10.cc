// A stream of OpenFlow 1.0 into a switch: the decoder, the tables, the pipeline, and the translation of the
// replies. Messages of 1.3 come from a second controller, so that a dump meets entries that 1.0 cannot
// express.

#include "openflow-switch.h"
#include "openflow/v10/actions.h"
#include "openflow/v10/decoder.h"
#include "openflow/v10/interpreter.h"
#include "openflow/v10/match.h"
#include "openflow/wire/codec.h"

namespace {

using namespace weft;

/// Whatever 1.0 has said, it can say again, with the same meaning.
void RequireAWayBack(const of::FlowMod& mod) {
  of::Octets bytes;
  of::WireIo out(bytes);
  of::v10::WriteMatch(out, mod.match);
  of::v10::WriteActions(out, mod.instructions);
  of::WireIo in(bytes.data(), bytes.size());
  const of::Match match = of::v10::ReadMatch(in).terms;
  of::CheckMatch(match);
  Require(of::Covers(match, mod.match) && of::Covers(mod.match, match));
  const size_t actions = mod.instructions.empty() ? 0 : mod.instructions[0].actions.size();
  Require(of::v10::ReadActions(in, match).size() == actions);
}

class Controller final : public of::v10::Interpreter {
 public:
  Controller(of::Datapath& served, uint8_t version) : Interpreter(served), m_version(version) {
    Begin(Peer::Controller);
    Tell({version, 0, 0, 8, 0, 0, 0, 0});
  }

  void Tell(const of::Octets& bytes) {
    of::Message message = m_decoder.Read(bytes.data(), bytes.size());
    if (m_version == of::kVersion10) {
      Require(of::Encode(message) == bytes);
      if (const auto* mod = message.As<of::FlowMod>()) RequireAWayBack(*mod);
    }
    Handle(std::move(message));
  }

 private:
  void Carry(of::Message&& message, Duration /*sent*/) override {
    const of::Octets bytes = of::Encode(message);
    Require(bytes[0] == m_version || message.As<of::Hello>() != nullptr);
    Require(bytes.size() == (size_t{bytes[2]} << 8 | bytes[3]) && bytes.size() == of::EncodedLength(message));
  }

  uint8_t m_version;
  of::v10::Decoder m_decoder;
};

}  // namespace

void Fuzz(std::string_view bytes) {
  static of::OpenFlowSwitch& device = fuzz::MakeSwitch();
  device.SetPower(true);
  Controller older(device.GetDatapath(), of::kVersion10);
  Controller newer(device.GetDatapath(), of::kVersion);
  while (bytes.size() >= 4) {
    const of::Octets next = fuzz::TakeMessage(bytes);
    (next[0] == of::kVersion ? newer : older).Tell(next);
  }
  older.Handle(of::MultipartRequest{of::Part::Flows});
  fuzz::RunAndSwitchOff(device, {&older, &newer});
}
