#include "linklab/report/link_results.hpp"

namespace linklab {

void write_record_fields(JsonWriter& json, const Record& record) {
  for (const Field& field : fields_of(record))
    std::visit([&](const auto& value) { json.field(field.name, value); }, field.value);
}

void write_report_fields(JsonWriter& json, const Report& report) {
  const Tally& tally = report.tally;
  json.field("intact", tally.intact());
  if (report.payload) json.field("payload_hex", to_hex(*report.payload));
  json.field("frames_sent", tally.frames_sent)
      .field("frames_ok", tally.frames_ok)
      .field("frames_lost", tally.frames_lost())
      .field("frames_corrected", tally.frames_corrected)
      .field("frames_undetected", tally.frames_undetected)
      .field("frames_rejected", tally.frames_rejected)
      .field("bits", tally.bits)
      .field("bit_errors", tally.bit_errors)
      .field("raw_bits", tally.raw_bits)
      .field("raw_bit_errors", tally.raw_bit_errors)
      .field("violations", tally.violations)
      .field("samples", tally.samples)
      .field("eb", report.eb)
      .field("sigma", report.sigma)
      .field("ebn0_db", report.ebn0_db)
      .field("snr_db", report.snr_db)
      .field("seed", report.seed)
      .field("ber_theory", report.ber_theory);
}

}  // namespace linklab
