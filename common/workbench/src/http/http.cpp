#include "http.hpp"

#include <fmt/format.h>

#include <sstream>

#include "linklab/text/text.hpp"

namespace linklab {
Response json_response(const std::function<void(JsonWriter&)>& fill) {
  std::ostringstream text;
  JsonWriter json(text);
  fill(json.begin_object());
  json.end_object();
  return {.body = std::move(text).str()};
}

Response error_response(unsigned status, std::string_view text, std::string_view control) {
  Response response = json_response([&](JsonWriter& json) {
    json.field("error", text).key("control");
    control.empty() ? json.null() : json.value(control);
  });
  response.status = status;
  return response;
}

void Routes::add(std::string method, std::string path, Handler handler) {
  handlers_[std::move(path)][std::move(method)] = std::move(handler);
}

Response Routes::answer(const Request& request) const {
  const auto methods = handlers_.find(request.path);
  if (methods == handlers_.end()) return error_response(404, "there is nothing at " + in_quotes(request.path));
  const auto handler = methods->second.find(request.method);
  if (handler == methods->second.end()) {
    return error_response(405, fmt::format("{} takes {}", request.path, methods->second.begin()->first));
  }
  try {
    return handler->second(request);
  } catch (const OptionError& error) {
    return error_response(400, error.what(), error.option);
  } catch (const UsageError& error) {
    return error_response(400, error.what());
  } catch (const IoError& error) {
    return error_response(502, error.what());
  } catch (const std::exception& error) {
    return error_response(500, error.what());
  }
}

}  // namespace linklab
